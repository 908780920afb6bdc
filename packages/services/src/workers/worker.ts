// The entry point of each worker in the pool.
import { replyTo, type TaskMessage } from './tasks.ts';

self.onmessage = async ({ data }: MessageEvent<TaskMessage>) => self.postMessage(await replyTo(data));
self.onmessageerror = () => self.postMessage({ error: 'A worker could not read its task.' });
