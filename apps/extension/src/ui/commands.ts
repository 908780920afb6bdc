import { GloamError } from '@gloam/protocol';
import type { Wallet } from '@gloam/wallet';
import type { CommandMessage, CommandReply } from '../contracts/messages.ts';

type Commands = Wallet['commands'];

/** Asks the service worker to do something. */
export async function command<Name extends keyof Commands>(
  name: Name,
  request: Parameters<Commands[Name]>[0],
): Promise<Awaited<ReturnType<Commands[Name]>>> {
  const reply = await chrome.runtime
    .sendMessage<CommandMessage, CommandReply>({ command: name, request })
    .catch((cause: unknown) => {
      throw new GloamError('unavailable', 'Gloam restarted before it could answer. Try again.', { cause });
    });
  if ('error' in reply) throw new GloamError(reply.error.code, reply.error.message);
  return reply.result as Awaited<ReturnType<Commands[Name]>>;
}
