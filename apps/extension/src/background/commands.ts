import { ConnectError } from '@connectrpc/connect';
import { displayName } from '@gloam/protocol/display-text';
import { GloamError } from '@gloam/protocol/errors';
import { parsePhrase } from '@gloam/protocol/phrase';
import type { WalletCall } from '@gloam/services/call';
import { probeNode } from '@gloam/services/node/probe';
import { planFor } from '@gloam/services/plan/plan';
import { planSweep } from '@gloam/services/plan/sweep';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { parseBirthday } from '../birthday.ts';
import type { CommandMessage, CommandReply, Commands } from '../messages.ts';
import { unlockedWallet } from './current-wallet.ts';
import * as keyring from './keyring.ts';
import { chooseNode, chosenNode, setStanding } from './settings.ts';

const PLANNING_TIMEOUT_MS = 25_000;

async function requireUnlocked(): Promise<void> {
  if (!(await keyring.isUnlocked())) throw new keyring.Locked();
}

const ownCall = async (): Promise<WalletCall> => ({
  wallet: await unlockedWallet(),
  signal: AbortSignal.timeout(PLANNING_TIMEOUT_MS),
});

const commands: Commands = {
  async setUp({ phrase: typed, password, nodeUrl, isNew, birthday: typedBirthday = '' }) {
    const phrase = parsePhrase(typed);
    const { url, chainId, height: tip } = await probeNode(nodeUrl);
    const height = isNew ? tip : parseBirthday(typedBirthday);
    if (height !== undefined && height > tip) {
      const chain = `${displayName(chainId)} is only at block ${tip}`;
      throw new GloamError('out_of_range', `The first block cannot be ${height}: ${chain}. Go back and change it.`);
    }
    const birthday = height === undefined ? undefined : { chainId, height: String(height), createdHere: isNew };
    await keyring.createWallet({ phrase, password, birthday, node: { url, chainId } });
  },

  unlock: ({ password }) => keyring.unlock(password),
  lock: keyring.lock,

  async changeNode({ nodeUrl, acceptedChainId }) {
    await requireUnlocked();
    const { url, chainId } = await probeNode(nodeUrl);
    if (chainId !== (await chosenNode())?.chainId && chainId !== acceptedChainId) return { otherChainId: chainId };
    await chooseNode({ url, chainId });
    return {};
  },

  async forgetSite({ origin }) {
    await requireUnlocked();
    await setStanding(origin);
  },

  async planAction({ account, action }) {
    const request = new TransactionPlannerRequest({ source: { account } });
    return (await planFor(await ownCall(), request, [ActionPlan.fromJson(action, jsonOptions)])).toJson(jsonOptions);
  },

  planSweep: async ({ account }) => (await planSweep(await ownCall(), account)).map(plan => plan.toJson(jsonOptions)),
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
