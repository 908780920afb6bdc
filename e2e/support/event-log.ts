/** Runs in the service worker. */
const readDatabase = async () => {
  if (!(await indexedDB.databases()).some(({ name }) => name === 'event-log')) return [];
  const done = request => new Promise(resolve => (request.onsuccess = () => resolve(request.result)));
  const db = await done(indexedDB.open('event-log'));
  return done(db.transaction('event-log').objectStore('event-log').getAll()).finally(() => db.close());
};

/** The wallet's log. It is empty if the browser has no running service worker. */
export async function eventLogOf(context) {
  const reading = context.serviceWorkers().at(-1)?.evaluate(readDatabase);
  return (await reading?.catch(() => undefined)) ?? [];
}
