// Code that runs inside the wallet. A trap springs once, and then sets `self.sprung`.

/** Throws at the write after next, as a full disk does, so that part of a commit is already under way. */
export function refuseWrite({ onlyFlushed = false } = {}) {
  const { put } = IDBObjectStore.prototype;
  let writes = 0;
  self.sprung = false;
  IDBObjectStore.prototype.put = function (...args) {
    const { db, durability } = this.transaction;
    if (!db.name.startsWith('gloam-') || (onlyFlushed && durability !== 'strict') || ++writes < 2)
      return put.apply(this, args);
    IDBObjectStore.prototype.put = put;
    self.sprung = true;
    throw new DOMException('The disk is full.', 'QuotaExceededError');
  };
}

/** Ends the next pool worker that is given a scan or a proof, behind the pool's back. */
export function killWorker(work) {
  const Original = Worker;
  const { postMessage } = Worker.prototype;
  self.sprung = false;
  self.Worker = class extends Original {
    started = new Promise(resolve => this.addEventListener('message', resolve));
  };
  Original.prototype.postMessage = function (task) {
    postMessage.call(this, task);
    if ((task.name === 'trialDecrypt') !== (work === 'scan')) return;
    self.Worker = Original;
    Original.prototype.postMessage = postMessage;
    void Promise.resolve(this.started).then(() => {
      this.terminate();
      return (self.sprung = true);
    });
  };
}

/** Keeps the next migration's transaction open for good, with half of its work done. */
export function holdMigration() {
  const { createIndex } = IDBObjectStore.prototype;
  self.sprung = false;
  IDBObjectStore.prototype.createIndex = function (...args) {
    const spin = () => (this.count().onsuccess = spin);
    spin();
    self.sprung = true;
    return createIndex.apply(this, args);
  };
}

/** Runs in a page of the wallet. `at` picks the row. Says whether there was anything to damage. */
export async function damageDatabase([how, at]) {
  const done = request =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const found = (await indexedDB.databases()).find(({ name }) => name.startsWith('gloam-'));
  if (!found) return false;
  if (how === 'delete') return done(indexedDB.deleteDatabase(found.name)).then(() => true);
  const db = await done(indexedDB.open(found.name));
  try {
    const rows = db.transaction('rows', 'readwrite').objectStore('rows');
    const all = await done(rows.getAll());
    const row = all[Math.floor(at * all.length)];
    if (!row) return false;
    row.sealed[Math.floor(at * row.sealed.length)] ^= 1;
    await done(how === 'flip' ? rows.put(row) : rows.delete(row.key));
    return true;
  } finally {
    db.close();
  }
}
