import { GloamError } from '@gloam/protocol';
import {
  type CallOptions,
  deserialize,
  type Pipe,
  type RequestOf,
  type ResultOf,
  serialize,
  type ToClient,
  type ToServer,
  type UpdateOf,
} from './frames.ts';

export type Call<Methods> = <Name extends keyof Methods & string>(
  name: Name,
  request: RequestOf<Methods[Name]>,
  options?: Partial<CallOptions<UpdateOf<Methods[Name]>>>,
) => Promise<ResultOf<Methods[Name]>>;

export interface Channel<Methods> {
  /** Each call is sent once. If its signal aborts, it rejects with the signal's reason. */
  call: Call<Methods>;
  /** Call this when the other end is gone. Every open call, and every later one, rejects with `reason`. */
  close(reason: Error): void;
}

interface OpenCall {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  onUpdate?(update: unknown): void;
}

/** The calling end of a channel. `serveMethods` is the other. */
export function openChannel<Methods>(pipe: Pipe): Channel<Methods> {
  const calls = new Map<number, OpenCall>();
  const send = (frame: ToServer): void => pipe.send(serialize(frame));
  let lastId = 0;
  let closedBecause: Error | undefined;

  pipe.listen(text => {
    const frame = deserialize<ToClient>(text);
    const call = calls.get(frame.id);
    if ('update' in frame) call?.onUpdate?.(frame.update);
    else if ('problem' in frame)
      call?.reject(new GloamError(frame.problem.code, frame.problem.message, { reason: frame.reason }));
    else call?.resolve(frame.result);
  });

  return {
    async call(method, request, { signal, onUpdate } = {}): Promise<never> {
      signal?.throwIfAborted();
      if (closedBecause) throw closedBecause;
      lastId++;
      const id = lastId;
      function cancel(): void {
        calls.get(id)?.reject(signal?.reason);
        calls.delete(id);
        if (!closedBecause) send({ id, cancel: true });
      }
      signal?.addEventListener('abort', cancel);
      try {
        return await new Promise<never>((resolve, reject) => {
          calls.set(id, { resolve, reject, onUpdate });
          send({ id, method, request });
        });
      } finally {
        calls.delete(id);
        signal?.removeEventListener('abort', cancel);
      }
    },

    close(reason) {
      closedBecause = reason;
      for (const call of calls.values()) call.reject(reason);
      calls.clear();
    },
  };
}
