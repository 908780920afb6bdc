// Which faults come when. Each phase draws from a shuffled deck, so that a long run meets every kind in every phase.
import { createHash } from 'node:crypto';

const times = (count, kinds) => Array.from({ length: count }, () => kinds).flat();

const THREADS = ['service worker killed', 'engine killed', 'engine page closed'];
const RESTARTS = ['browser killed', 'extension reloaded'];
const STREAM = ['cut', 'early-end', 'skip', 'repeat', 'reorder'];
const CALLS = ['429', '502', 'missing-method', 'lost-request', 'lost-reply'];
const STORAGE = ['write refused', 'row changed', 'row lost', 'database deleted'];

const DECKS = {
  sync: [...times(2, [...THREADS, ...STREAM, ...STORAGE]), ...CALLS, ...RESTARTS, 'halt', 'scanning worker killed'],
  /** The wallet takes 5 to 20 s to notice these or to make up for them, so there are few. */
  slow: ['stale', 'no-transactions', 'stall'],
  approval: [...times(2, [...THREADS, 'popup closed']), ...RESTARTS, 'cut', '502', 'write refused'],
  proving: [...times(2, [...THREADS, 'proving worker killed']), ...RESTARTS, 'cut'],
  loss: ['lost-reply', 'lost-request', '429', '502', 'write refused'],
  broadcast: ['service worker killed', ...THREADS, ...RESTARTS, 'cut', 'halt', 'write refused'],
  /** Once the wallet's own payment is signed. */
  signed: [...times(2, ['locked', 'node changed', 'rescan cut short']), ...THREADS, ...RESTARTS, 'tip overstated'],
  migration: ['threads killed', ...RESTARTS].map(kill => `${kill} in migration`),
};

/** Fractions from 0 up to 1, the same for the same words. */
export function seededRandom(...words) {
  let draws = 0;
  return () => createHash('sha256').update(`${words}/${draws++}`).digest().readUInt32BE() / 2 ** 32;
}

/** The rounds of a run, without end. Each has a site's payment, and every other one has the wallet's own too. */
export function* rounds(seed) {
  const random = seededRandom(seed, 'schedule');
  const left = Object.fromEntries(Object.keys(DECKS).map(name => [name, []]));
  const draw = (name, count) =>
    Array.from({ length: count }, () => {
      if (!left[name].length) left[name] = [...DECKS[name]];
      return left[name].splice(Math.floor(random() * left[name].length), 1)[0];
    });
  for (let round = 0; ; round++) {
    yield {
      sync: [...draw('sync', 9), ...draw('slow', round % 3 === 2 ? 1 : 0)],
      approval: draw('approval', 2),
      proving: draw('proving', 2),
      broadcast: [...draw('loss', 1), ...draw('broadcast', 1)],
      signed: draw('signed', round % 2 ? 0 : 4),
      migration: draw('migration', round % 2 ? 0 : 1),
    };
  }
}
