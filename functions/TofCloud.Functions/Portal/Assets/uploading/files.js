// The files that a user drops or picks, and which of them are read together.

/**
 * Lets the page draw and take input. A browser waits for the disk when it opens a file or gives its size, and does thousands of
 * those without a pause. A timer would be slowed down in a hidden tab.
 */
function giveWay() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resume) => {
    port1.onmessage = resume;
    port2.postMessage(null);
  });
}

/** @param {LocalFile[]} files */
async function bytesOf(files) {
  let bytes = 0;
  for (const { file } of files) {
    bytes += file.size;
    await giveWay();
  }

  return bytes;
}

/** @param {FileSystemEntry} entry @returns {Promise<LocalFile[]>} */
async function filesBelow(entry) {
  await giveWay();
  if (entry.isFile) {
    const file = await new Promise((found, fail) => /** @type {FileSystemFileEntry} */ (entry).file(found, fail));
    return [{ path: entry.fullPath.slice(1), file }];
  }

  // A reader gives a hundred entries at a time, and then none.
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();

  /** @type {LocalFile[][]} */
  const lists = [];
  for (let more = true; more;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((found, fail) => reader.readEntries(found, fail));
    await eachOf(entries, 4, async (below) => { lists.push(await filesBelow(below)); });
    more = entries.length > 0;
  }

  return lists.flat();
}

/** @param {File} file @returns {LocalFile} */
const pickedFile = (file) => ({ path: file.webkitRelativePath || file.name, file });

/** @param {DataTransfer} dropped */
async function droppedFiles(dropped) {
  const lists = [...dropped.items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesBelow(entry) : file ? [pickedFile(file)] : [];
  });
  return (await Promise.all(lists)).flat();
}

/**
 * The service's rule for paths, so that a bad name is found before anything is sent.
 * @param {string} path
 */
const isSendable = (path) => path.length <= 800 && !/[\\\p{Cc}]|\.$/u.test(path) && path.split('/').every((part) => /[^.\s]/.test(part));

/**
 * What the files of one spectrum have in common: a Bruker spectrum's folder, or the stem of an imzML pair.
 * @param {string} path
 */
const spectrumKeyOf = (path) => path.replace(/(^|\/)(pdata\/\d+\/[^/]+|(fid|acqus?|sptype)(\.gz)?)$/i, '/').replace(/\.(imzml|ibd)$/i, '.');

/**
 * The files of each spectrum, in the order of a plate. A Biotyper's `info` names the spectra below it, so it goes first.
 * @template {{ path: string }} T @param {T[]} files
 */
function bySpectrum(files) {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const groups = [...groupsOf(files.map(({ path }) => spectrumKeyOf(path)))];
  groups.sort(([a], [b]) => Number(b.endsWith('/info')) - Number(a.endsWith('/info')) || compare(a, b));
  return groups.map(([, members]) => pick(files, members));
}

/** @param {string} path */
const folderOf = (path) => (path.includes('/') ? path.split('/')[0] : '/');
