// Starts Azurite, whose script is the first argument, with the changes that a service on a laptop needs.
const fs = require('fs');
const Loki = require('module').createRequire(process.argv[1])('lokijs');

// Azurite saves and leaves when its input closes, which happens even if the host is killed outright.
// It ignores the terminal's Ctrl+C, so that the host can stop first and still reach its storage.
const once = process.once.bind(process);
process.once = (name, listener) => name === 'SIGINT' ? process : once(name, listener);
process.on('SIGINT', () => {});
for (const output of [process.stdout, process.stderr]) output.on('error', () => {});
process.stdin.resume().on('end', () => {
  if (process.argv.includes('--inMemoryPersistence') || !process.emit('SIGTERM')) process.exit();
  setTimeout(() => process.exit(), 60000).unref();
});

const mark = process.env.TOFCLOUD_FOLDER_MARK;
if (mark) {
  fs.writeFileSync(mark, String(process.pid));
  process.on('exit', () => fs.rmSync(mark, { force: true }));
}

// Two shortcuts keep its database from stalling on thousands of blobs: a lookup uses the index of its first field only,
// so the name goes before the account, and removing one row as a batch would sort the whole index again.
const { findOne, findAndRemove } = Loki.Collection.prototype;
Loki.Collection.prototype.findOne = function (query) {
  return findOne.call(this, query?.name ? { name: query.name, ...query } : query);
};
Loki.Collection.prototype.findAndRemove = function (query) {
  const found = this.find(query);
  if (found.length === 1) this.remove(found[0]); else findAndRemove.call(this, query);
};

// The database would be saved as one string, and Node has none above 537 MB. This writes the same JSON in lines:
// one for the database, one for each collection, and one for each batch of rows.
const rowsPerLine = 200;

function* linesOf(database) {
  const opening = (part, list) => JSON.stringify({ ...part, [list]: undefined }, database.serializeReplacer).slice(0, -1) + `,"${list}":[`;
  yield opening(database, 'collections');
  for (const collection of database.collections) {
    yield (collection === database.collections[0] ? '' : ',') + opening(collection, 'data');
    for (let first = 0; first < collection.data.length; first += rowsPerLine) {
      yield (first === 0 ? '' : ',') + JSON.stringify(collection.data.slice(first, first + rowsPerLine)).slice(1, -1);
    }
    yield ']}';
  }
  yield ']}';
}

function* linesIn(path) {
  const [file, bytes, decoder] = [fs.openSync(path), Buffer.alloc(1 << 20), new TextDecoder()];
  let rest = '';
  for (let count; (count = fs.readSync(file, bytes)) > 0;) {
    const [first, ...others] = decoder.decode(bytes.subarray(0, count), { stream: true }).split('\n');
    rest += first;
    for (const next of others) {
      yield rest;
      rest = next;
    }
  }
  fs.closeSync(file);
  if (rest) yield rest;
}

// Azurite on its own writes all in one line, which is then the first.
function read(path) {
  let database, collection;
  for (const line of linesIn(path)) {
    const part = line.replace(/^,/, '');
    if (!database) database = JSON.parse(line.endsWith('[') ? line + ']}' : line);
    else if (part === ']}') collection = undefined;
    else if (collection) collection.data.push(...JSON.parse(`[${part}]`));
    else database.collections.push(collection = JSON.parse(part + ']}'));
  }
  return database;
}

const { saveDatabaseInternal } = Loki.prototype;
Loki.prototype.saveDatabaseInternal = function (done) {
  if (!(this.persistenceAdapter instanceof Loki.LokiFsAdapter)) return saveDatabaseInternal.call(this, done);
  const [draft, start] = [this.filename + '~', Date.now()];
  this.autosaveClearFlags();
  const file = fs.openSync(draft, 'w');
  for (const line of linesOf(this)) fs.writeFileSync(file, line + '\n');
  fs.closeSync(file);
  fs.renameSync(draft, this.filename);

  // A save stops all else, so the larger the database, the less often it is saved.
  this.ignoreAutosave = true;
  setTimeout(() => delete this.ignoreAutosave, 10 * (Date.now() - start)).unref();
  done?.();
};

Loki.LokiFsAdapter.prototype.loadDatabase = (path, done) => done(fs.existsSync(path) ? read(path) : null);

require(process.argv[1]);
