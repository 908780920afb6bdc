// The entry point of each worker in the pool.
import { replyTo, type TaskMessage } from './tasks.ts';

const lock = `gloam-worker-${crypto.randomUUID()}`;
const alive = new Promise<void>(resolve => {
  void navigator.locks.request(lock, () => new Promise(() => resolve(self.postMessage(lock))));
});

self.onmessage = async ({ data }: MessageEvent<TaskMessage>) => {
  await alive;
  self.postMessage(await replyTo(data));
};
self.onmessageerror = () => self.postMessage({ error: 'A worker could not read its task.' });
