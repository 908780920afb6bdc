import { displayName } from '@gloam/protocol/display-text';
import { GloamError } from '@gloam/protocol/errors';
import { parsePhrase } from '@gloam/protocol/phrase';
import { probeNode } from '@gloam/services/node/probe';
import { parseBirthday } from '../../birthday.ts';
import * as keyring from '../keyring.ts';
import { chooseNode, chosenNode } from '../settings.ts';

export interface WalletCommands {
  setUp(wallet: {
    phrase: string;
    password: string;
    nodeUrl: string;
    isNew: boolean;
    birthday?: string;
  }): Promise<void>;
  unlock(request: { password: string }): Promise<void>;
  lock(request: object): Promise<void>;
  /** Changes nothing, and names the other chain, unless the node is on this chain or on `acceptedChainId`. */
  changeNode(request: { nodeUrl: string; acceptedChainId?: string }): Promise<{ otherChainId?: string }>;
}

export const walletCommands: WalletCommands = {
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
    await keyring.requireUnlocked();
    const { url, chainId } = await probeNode(nodeUrl);
    if (chainId !== (await chosenNode())?.chainId && chainId !== acceptedChainId) return { otherChainId: chainId };
    await chooseNode({ url, chainId });
    return {};
  },
};
