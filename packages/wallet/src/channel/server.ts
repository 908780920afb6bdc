import { GloamError, logError } from '@gloam/protocol';
import { problemOf } from '@gloam/services';
import { WrongPassword } from '@gloam/storage';
import { type CallOptions, deserialize, type Pipe, serialize, type ToClient, type ToServer } from './frames.ts';

type Method = (request: never, options: CallOptions<unknown>) => unknown;

/** The answering end of a channel. Call the returned function when the caller is gone: it cancels every open call. */
export function serveMethods<Methods extends { [Name in keyof Methods]: Method }>(
  pipe: Pipe,
  methods: Methods,
): () => void {
  const calls = new Map<number, AbortController>();

  async function answer(id: number, name: string, request: unknown): Promise<void> {
    const controller = new AbortController();
    calls.set(id, controller);
    function reply(frame: ToClient): void {
      if (calls.has(id)) pipe.send(serialize(frame));
    }
    const isKnown = Object.hasOwn(methods, name);
    try {
      if (!isKnown) throw new GloamError('unimplemented', 'Gloam has no such method.');
      const options = { signal: controller.signal, onUpdate: (update: unknown) => reply({ id, update }) };
      reply({ id, result: await methods[name as keyof Methods](request as never, options) });
    } catch (error) {
      const problem = problemOf(error);
      const isLocked = problem.code === 'unauthenticated' && !(error instanceof WrongPassword);
      // The name of an existing method is a literal in the source, so the log may have it.
      if (isKnown && !isLocked && !controller.signal.aborted) logError(`The call ${name as 'name'} failed`, error);
      reply({ id, problem, reason: error instanceof GloamError ? error.reason : undefined });
    } finally {
      calls.delete(id);
    }
  }

  function cancel(id: number): void {
    const controller = calls.get(id);
    calls.delete(id);
    controller?.abort();
  }

  pipe.listen(text => {
    const frame = deserialize<ToServer>(text);
    if ('cancel' in frame) cancel(frame.id);
    else void answer(frame.id, frame.method, frame.request);
  });
  return () => [...calls.keys()].forEach(cancel);
}

/** Keeps a subscription open until it is cancelled, and then stops its listeners. */
export async function untilCancelled(signal: AbortSignal, ...stops: (() => void)[]): Promise<void> {
  if (!signal.aborted) await new Promise(resolve => signal.addEventListener('abort', resolve));
  for (const stop of stops) stop();
}
