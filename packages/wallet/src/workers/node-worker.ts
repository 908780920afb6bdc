// The entry point of each worker in the pool, under Node.
import { parentPort } from 'node:worker_threads';
import { replyTo, type TaskMessage } from './tasks.ts';

parentPort!.on('message', (task: TaskMessage) => void replyTo(task).then(reply => parentPort!.postMessage(reply)));
