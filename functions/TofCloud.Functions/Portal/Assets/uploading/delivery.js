// A laboratory's uploads to one dataset, and their verdicts. They outlive a screen, so that leaving it stops no upload.

/** @type {Map<string, Delivery>} */
const deliveries = new Map();

/** @param {Visit} visit */
function deliveryOf({ dataset, lab }) {
  const delivery = deliveries.get(`${dataset}/${lab}`) ?? new Delivery(dataset, lab);
  deliveries.set(`${dataset}/${lab}`, delivery);
  return delivery;
}

function forgetDeliveries() {
  deliveries.forEach((delivery) => delivery.ended.abort());
  deliveries.clear();
}

addEventListener('beforeunload', (event) => [...deliveries.values()].some(({ isBusy }) => isBusy) && event.preventDefault());

/**
 * Small at first, so that the first verdicts come at once, and then larger, to save requests.
 * @template T @param {T[][]} spectra
 */
function batchesOf(spectra) {
  const batches = [];
  for (let start = 0, size = 1; start < spectra.length; start += size, size = Math.min(2 * size, spectra.length > 400 ? 32 : 8)) {
    batches.push(spectra.slice(start, start + size).flat());
  }

  return batches;
}

class Delivery {
  /** @type {Map<string, SpotCheck>} By the spectrum's path. */
  spots = new Map();

  /** @type {string[]} */
  problems = [];

  /** @type {number | null} The run that the spots were compared with. */
  run = null;
  unchecked = 0;
  isBusy = false;
  text = '';
  done = 0;
  total = 0;
  ended = new AbortController();
  onChange = () => {};

  /** @param {string} dataset @param {string} lab */
  constructor(dataset, lab) {
    this.dataset = dataset;
    this.lab = lab;
  }

  async storedFiles() {
    /** @type {StoredFile[]} */
    let files = [];
    for (let cursor = /** @type {string | null} */ (''); cursor !== null;) {
      /** @type {{ files: StoredFile[], next: string | null }} */
      const page = await get(labRoute(this, '/files'), { cursor });
      [files, cursor] = [files.concat(page.files), page.next];
    }

    return files;
  }

  /**
   * Fetches the verdicts of files that were sent earlier.
   * @param {StoredFile[]} files @param {AbortSignal} signal
   */
  async review(files, signal) {
    Object.assign(this, { spots: new Map(), problems: [], unchecked: 0 });
    this.#say('Checking the spectra…', 0, files.length);
    await eachOf(batchesOf(bySpectrum(files)), 2, async (batch) => {
      if (!signal.aborted && await this.#check(batch, signal)) {
        this.#say(this.text, this.done + batch.length, this.total);
      }
    }).catch((error) => this.problems.push(messageOf(error)));
    if (!signal.aborted) {
      this.#say('');
    }
  }

  /** @param {Promise<LocalFile[]>} chosen */
  async upload(chosen) {
    Object.assign(this, { spots: new Map(), problems: [], unchecked: 0, isBusy: true });
    this.#say('Reading the files…');
    const outcome = await chosen.then((files) => this.#upload(files)).catch((error) => {
      this.problems.push(messageOf(error));
      return 'The upload has stopped. Drop the same files again, and it goes on where it was.';
    });
    this.isBusy = false;
    this.#say(outcome);
  }

  /** @param {LocalFile[]} files */
  async #upload(files) {
    // As with `tofcloud upload`, a folder keeps its name unless that is the laboratory's.
    files.filter(({ path }) => path.startsWith(`${this.lab}/`)).forEach((one) => { one.path = one.path.slice(this.lab.length + 1); });
    const misnamed = files.map(({ path }) => path).filter((path) => !isSendable(path));
    if (files.length === 0 || misnamed.length > 0) {
      this.problems.push(files.length === 0 ? 'There are no files in what you chose.' : (
        `Rename ${firstFew(misnamed)}. A path may not end in a dot, hold a backslash, or have over 800 characters.`));
      return 'Nothing was sent.';
    }

    const stored = new Map((await this.storedFiles()).map(({ path, md5 }) => [path, md5]));
    const known = files.filter(({ path }) => stored.has(path));
    await eachOf(known, 4, async (one) => {
      await giveWay();
      one.md5 = await md5Of(one.file);
      this.#say('Comparing with what was sent before…', this.done + 1, known.length);
    });
    const changed = known.filter(({ path, md5 }) => stored.get(path) !== md5).map(({ path }) => path);
    const warning = [`Other files were sent under the same names: ${firstFew(changed)}.`, 'To keep both, rename your folder first.'];
    if (changed.length > 0 && !await ask(`Replace ${counted(changed.length, 'file')}?`, warning, 'Replace')) {
      return 'Nothing was sent.';
    }

    const wanted = new Set(files.filter(({ path, md5 }) => !md5 || stored.get(path) !== md5));
    let [sent, lost] = [0, 0];
    const progress = () => `Sent ${asNumber(sent)} of ${counted(wanted.size, 'file')}, and checking them…`;
    this.#say(progress(), 0, await bytesOf([...wanted]));
    await eachOf(batchesOf(bySpectrum(files)), 3, async (batch) => {
      const missing = batch.filter((one) => wanted.has(one));
      const addresses = await this.#sign(missing);
      await eachOf(missing, 3, async (one) => {
        const isSent = await this.#send(one, addresses[missing.indexOf(one)].url);
        [sent, lost] = isSent ? [sent + 1, lost] : [sent, lost + 1];
        this.#say(progress(), this.done, this.total);
      });
      await this.#check(batch, this.ended.signal);
    });
    const notSent = lost > 0 ? ` ${asNumber(lost)} could not be sent.` : '';
    return `Done. Sent ${counted(sent, 'file')}; the service already had ${asNumber(files.length - wanted.size)}.${notSent}`;
  }

  /** @param {LocalFile[]} files @returns {Promise<FileAddress[]>} */
  async #sign(files) {
    this.ended.signal.throwIfAborted();
    const paths = files.map(({ path }) => path);
    return paths.length === 0 ? [] : /** @type {{ files: [] }} */ (await call('POST', labRoute(this, '/files'), { paths })).files;
  }

  /** @param {LocalFile} one @param {string} address @returns {Promise<boolean>} False for a failure that concerns this file alone. */
  async #send(one, address, isFresh = false) {
    const began = Date.now();
    try {
      this.ended.signal.throwIfAborted();
      await sendFile(address, one.file, one.md5 ??= await md5Of(one.file), (bytes) => this.#say(this.text, this.done + bytes, this.total));
      return true;
    } catch (error) {
      const status = error instanceof Error ? error.cause : null;
      if (status === 403 && (!isFresh || Date.now() - began > 60_000)) {
        // On a slow line an address expires before its file is through.
        return this.#send(one, (await this.#sign([one]))[0].url, true);
      }

      if (this.ended.signal.aborted || !(status || error instanceof DOMException)) {
        throw error;
      }

      const cause = status ? messageOf(error) : 'It has changed or cannot be read. Drop it again once the instrument has finished.';
      this.problems.push(`${one.path} was not sent. ${cause}`);
      return false;
    }
  }

  /** @param {{ path: string }[]} files @param {AbortSignal} signal */
  async #check(files, signal) {
    this.ended.signal.throwIfAborted();

    /** @type {SpotChecks} */
    const checks = await call('POST', labRoute(this, '/checks'), { paths: files.map(({ path }) => path) });
    if (!signal.aborted) {
      checks.spots.forEach((spot) => this.spots.set(spot.path, spot));
      [this.run, this.unchecked] = [checks.run, this.unchecked + checks.unchecked];
      this.onChange();
    }

    return !signal.aborted;
  }

  /** @param {string} text */
  #say(text, done = 0, total = 0) {
    Object.assign(this, { text, done, total });
    this.onChange();
  }
}
