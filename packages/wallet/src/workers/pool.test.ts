import { encryptNote, parseViewingKey } from '@gloam/crypto-wasm';
import { ACTIONS, fullViewingKey } from '@gloam/crypto-wasm/test-support/plans';
import { concatBytes } from '@noble/hashes/utils.js';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createPool } from './pool.ts';
import { spawnNodeWorker } from './spawn-node.ts';

/** A pool whose workers reply only when the test says so. */
function scriptedPool(size) {
  const workers = [];
  const spawn = ({ onReply, onDeath }) => {
    const worker = {
      inputs: [],
      alive: true,
      postMessage: ({ input }) => worker.inputs.push(structuredClone(input)),
      terminate: () => (worker.alive = false),
      finish: () => onReply({ output: worker.inputs.at(-1) }),
      fail: error => onReply({ error }),
      die: onDeath,
    };
    workers.push(worker);
    return worker;
  };
  return { pool: createPool({ size, spawn, idleMs: 1000 }), workers };
}

describe('the pool', () => {
  beforeEach(() => vi.useFakeTimers());
  afterEach(() => vi.useRealTimers());

  it('starts workers as they are needed, no more than its size, and uses them again', async () => {
    const { pool, workers } = scriptedPool(2);
    expect(workers).toHaveLength(0);
    const results = [1, 2, 3].map(n => pool.run('trialDecrypt', n));
    for (const at of [1, 0, 1]) workers[at].finish();
    expect(await Promise.all(results)).toEqual([1, 2, 3]);
    expect(workers.map(({ inputs }) => inputs)).toEqual([[1], [2, 3]]);
  });

  it('runs proofs before scans that were queued earlier', async () => {
    const { pool, workers } = scriptedPool(1);
    const results = [pool.run('trialDecrypt', 'a'), pool.run('trialDecrypt', 'b'), pool.run('computeWitness', 'proof')];
    results.forEach(() => workers[0].finish());
    await Promise.all(results);
    expect(workers[0].inputs).toEqual(['a', 'proof', 'b']);
  });

  it('runs the highest rank first, and equal ones in order', async () => {
    const { pool, workers } = scriptedPool(1);
    const results = [0, 1, undefined, 2, 1].map((rank, at) => pool.run('msmVariableTime', at, { rank }));
    results.forEach(() => workers[0].finish());
    await Promise.all(results);
    expect(workers[0].inputs).toEqual([0, 2, 3, 1, 4]);
  });

  it('releases an idle worker, but not a busy one', () => {
    const { pool, workers } = scriptedPool(1);
    void pool.run('trialDecrypt', 1);
    workers[0].finish();
    vi.advanceTimersByTime(999);
    void pool.run('trialDecrypt', 2);
    vi.advanceTimersByTime(5000);
    expect(workers[0].alive).toBe(true);
    workers[0].finish();
    vi.advanceTimersByTime(1000);
    expect(workers[0].alive).toBe(false);
  });

  it('releases a worker that has proved, though scans keep coming', () => {
    const { pool, workers } = scriptedPool(1);
    for (const name of ['computeWitness', 'trialDecrypt', 'trialDecrypt', 'trialDecrypt', 'trialDecrypt']) {
      void pool.run(name, 0);
      workers.at(-1).finish();
      vi.advanceTimersByTime(400);
    }
    expect(workers.map(({ alive }) => alive)).toEqual([false, true]);
  });

  it('tries a task once more when its worker dies, and then fails it', async () => {
    const { pool, workers } = scriptedPool(1);
    const doomed = pool.run('trialDecrypt', 1);
    workers[0].die();
    workers[1].die();
    await expect(doomed).rejects.toMatchObject({ code: 'unavailable' });
    const lucky = pool.run('trialDecrypt', 2);
    workers[2].die();
    workers[3].finish();
    expect(await lucky).toBe(2);
  });

  it("passes on a task's error, or its failure to be posted, and carries on", async () => {
    const { pool, workers } = scriptedPool(1);
    const [failing, unpostable, fine] = [1, () => 2, 3].map(input => pool.run('trialDecrypt', input));
    workers[0].fail('Bad records.');
    workers[0].finish();
    await expect(failing).rejects.toThrow('Bad records.');
    await expect(unpostable).rejects.toThrow('could not be given its task');
    expect(await fine).toBe(3);
  });

  it('ends the running task and drops the queued ones on an abort, and leaves others alone', async () => {
    const { pool, workers } = scriptedPool(1);
    const controller = new AbortController();
    const aborted = [1, 2].map(n => pool.run('computeWitness', n, controller).catch(reason => reason));
    const other = pool.run('trialDecrypt', 3);
    controller.abort('denied');
    expect(await Promise.all(aborted)).toEqual(['denied', 'denied']);
    workers[1].finish();
    expect(await other).toBe(3);
    expect(workers).toMatchObject([
      { alive: false, inputs: [1] },
      { alive: true, inputs: [3] },
    ]);
    await expect(pool.run('computeWitness', 4, controller)).rejects.toBe('denied');
  });

  it('fails every task once it is closed', async () => {
    const { pool, workers } = scriptedPool(1);
    const results = [pool.run('trialDecrypt', 1), pool.run('trialDecrypt', 2)];
    pool.close();
    results.push(pool.run('trialDecrypt', 3));
    expect(await Promise.all(results.map(result => result.catch(({ code }) => code)))).toEqual(
      Array(3).fill('canceled'),
    );
    expect(workers).toMatchObject([{ alive: false }]);
  });
});

it('finds a note on a real thread, even when the first thread is killed', async () => {
  const threads = [];
  const pool = createPool({ size: 1, spawn: events => threads[threads.push(spawnNodeWorker(events)) - 1] });
  const { ephemeralKey, encryptedNote } = encryptNote(ACTIONS.spend.value.note);
  const records = concatBytes(new Uint8Array(208), ephemeralKey, encryptedNote.inner);
  const found = pool.run('trialDecrypt', { key: parseViewingKey(fullViewingKey), records });
  await threads[0].terminate();
  expect(await found.finally(pool.close)).toEqual([1]);
  expect(threads).toHaveLength(2);
});
