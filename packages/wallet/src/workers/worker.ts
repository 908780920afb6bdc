// The entry point of each worker in the pool. Its tasks come from its parent, or over a port that it is given first.
import { replyTo, type TaskMessage } from './tasks.ts';

const lock = `gloam-worker-${crypto.randomUUID()}`;
const alive = new Promise<void>(resolve => void navigator.locks.request(lock, () => new Promise(() => resolve())));

/** The worker has no more use for a task's output, so its large buffers are transferred instead of copied. */
function buffersIn(value: unknown): ArrayBuffer[] {
  if (value instanceof Uint8Array) return value.length > 2 ** 16 ? [value.buffer as ArrayBuffer] : [];
  return typeof value === 'object' && value ? Object.values(value).flatMap(buffersIn) : [];
}

function serve(pool: Pick<MessagePort, 'postMessage' | 'onmessage' | 'onmessageerror'>): void {
  const greeted = alive.then(() => pool.postMessage(lock));
  pool.onmessage = async ({ data, ports: [port] }: MessageEvent<TaskMessage>) => {
    if (port) return serve(port);
    await greeted;
    const reply = await replyTo(data);
    pool.postMessage(reply, { transfer: buffersIn(reply) });
  };
  pool.onmessageerror = () => pool.postMessage({ error: 'A worker could not read its task.' });
}

serve(self as unknown as MessagePort);
