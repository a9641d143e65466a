// Sends a file straight to blob storage, by an address that the service has signed.

const blockBytes = 8 << 20;

/** @param {string} address @param {Blob | string} body @param {Record<string, string>} headers */
async function putBlob(address, body, headers = {}) {
  const response = await fetchPatiently(address, { method: 'PUT', body, headers });
  if (!response.ok) {
    throw new Error(`Storage answered ${response.status}.`, { cause: response.status });
  }
}

/**
 * A large file goes in blocks that are named as `tofcloud upload` names them, so that either can finish what the other began.
 * @param {string} address @param {File} file @param {string} md5 @param {(bytes: number) => unknown} onSent
 */
async function sendFile(address, file, md5, onSent) {
  const hash = btoa(md5.replace(/../g, (byte) => String.fromCharCode(parseInt(byte, 16))));
  if (file.size <= blockBytes) {
    await putBlob(address, new Blob([await file.arrayBuffer()]), { 'x-ms-blob-type': 'BlockBlob', 'x-ms-blob-content-md5': hash });
    onSent(file.size);
    return;
  }

  const listing = await fetchPatiently(`${address}&comp=blocklist&blocklisttype=uncommitted`, { cache: 'no-store' });
  const staged = listing.ok ? await listing.text() : '';
  const blocks = indices(Math.ceil(file.size / blockBytes)).map((index) => btoa(md5 + `${index}`.padStart(16, '0')));
  for (const [index, block] of blocks.entries()) {
    const bytes = file.slice(index * blockBytes, (index + 1) * blockBytes);
    if (!staged.includes(block)) {
      await putBlob(`${address}&comp=block&blockid=${encodeURIComponent(block)}`, new Blob([await bytes.arrayBuffer()]));
    }

    onSent(bytes.size);
  }

  const entries = blocks.map((block) => `<Latest>${block}</Latest>`).join('');
  const list = `<?xml version="1.0" encoding="utf-8"?><BlockList>${entries}</BlockList>`;
  await putBlob(`${address}&comp=blocklist`, list, { 'x-ms-blob-content-md5': hash, 'x-ms-blob-content-type': 'application/octet-stream' });
}

/**
 * Works on a few items at a time. After a failure no further one is begun.
 * @template T @param {T[]} items @param {number} atOnce @param {(item: T) => Promise<unknown>} work
 */
async function eachOf(items, atOnce, work) {
  let next = 0;
  const outcomes = await Promise.allSettled(indices(atOnce).map(async () => {
    try {
      while (next < items.length) {
        await work(items[next++]);
      }
    } finally {
      next = items.length;
    }
  }));
  const failed = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failed) {
    throw failed.reason;
  }
}
