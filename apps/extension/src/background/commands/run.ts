import { ConnectError } from '@connectrpc/connect';
import { GloamError } from '@gloam/protocol/errors';
import type { CommandMessage, CommandReply, Commands } from '../../messages.ts';
import { backupCommands } from './backups.ts';
import { broadcastCommands } from './broadcasts.ts';
import { nameCommands } from './names.ts';
import { nodeCommands } from './nodes.ts';
import { planCommands } from './plans.ts';
import { securityCommands } from './security.ts';
import { siteCommands } from './sites.ts';
import { walletCommands } from './wallets.ts';

const commands: Commands = {
  ...walletCommands,
  ...nameCommands,
  ...nodeCommands,
  ...securityCommands,
  ...backupCommands,
  ...siteCommands,
  ...planCommands,
  ...broadcastCommands,
};

/** Only for messages from the wallet's own pages. */
export async function runCommand({ command, request }: CommandMessage): Promise<CommandReply> {
  try {
    return { result: await commands[command](request as never) };
  } catch (error) {
    if (error instanceof GloamError) return { error: { code: error.code, message: error.message } };
    if (error instanceof ConnectError) return { error: { code: 'unavailable', message: error.rawMessage } };
    return { error: { code: 'internal', message: `Gloam met an unexpected error: ${String(error)}` } };
  }
}
