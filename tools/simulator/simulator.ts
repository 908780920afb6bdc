import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundleWorker, type Patch } from './bundle.ts';
import type { HistorySource, Result } from './history.ts';

/** A process that runs one history at a time. */
export type Runner = (job: HistorySource) => Promise<Result>;

export interface Simulator {
  runners: [Runner, ...Runner[]];
  close(): Promise<void>;
}

async function replyOf(child: ChildProcess): Promise<Result> {
  const done = new AbortController();
  const options = { signal: done.signal };
  const exited = once(child, 'exit', options).then(() => [{ error: "The simulator's process ended by itself." }]);
  const messages = Promise.race([once(child, 'message', options), exited]).finally(() => done.abort());
  const [{ result, error }] = (await messages) as [{ result: Result; error?: string }];
  if (error) throw new Error(error);
  return result;
}

export async function startSimulator({ jobs = 1, patches = [] as Patch[] } = {}): Promise<Simulator> {
  const folder = await mkdtemp(join(tmpdir(), 'gloam-simulator-'));
  const children: ChildProcess[] = [];

  async function close(): Promise<void> {
    for (const child of children) if (child.connected) child.disconnect();
    await rm(folder, { recursive: true, force: true });
  }

  async function startRunner(file: string): Promise<Runner> {
    const child = fork(file, { execArgv: ['--max-semi-space-size=64'] });
    children.push(child);
    await replyOf(child);
    return job => {
      child.send(job);
      return replyOf(child);
    };
  }

  try {
    const file = await bundleWorker(folder, patches);
    const others = Array.from({ length: jobs - 1 }, () => startRunner(file));
    return { runners: await Promise.all([startRunner(file), ...others]), close };
  } catch (error) {
    await close();
    throw error;
  }
}
