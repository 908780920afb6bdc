// Opens the daemon's one view-only wallet, and makes it at the first start.
import { createHmac } from 'node:crypto';
import { formatViewingKey, parseBirthday, parseNodeAddress } from '@gloam/protocol';
import { problemOf } from '@gloam/services';
import { WrongPassword } from '@gloam/storage';
import type { Wallet, WalletState } from '@gloam/wallet';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';

export interface WalletSettings {
  viewingKey: FullViewingKey;
  /** As they were typed. Those after the first are spares. */
  nodes: string[];
  /** As it was typed. The wallet is scanned again if this is earlier than the one that it has. */
  firstBlock?: string;
  log: (line: string) => void;
}

type Unlocked = Extract<WalletState, { phase: 'unlocked' }>;

/** The data tells nothing that the viewing key does not, so that key seals it, and there is no other secret to keep. */
const passwordOf = ({ inner }: FullViewingKey): string =>
  createHmac('sha256', inner).update('gloam daemon').digest('hex');

function stateOf(wallet: Wallet): Promise<WalletState> {
  let stop: () => void;
  return new Promise<WalletState>(resolve => (stop = wallet.watchState(resolve))).finally(() => stop());
}

/** A node that it had before need not answer now, so that the daemon can start while its node is down. */
async function useNodes(wallet: Wallet, { nodes, log }: WalletSettings): Promise<void> {
  const { commands } = wallet;
  const [first, ...spares] = nodes.map(nodeUrl => ({ nodeUrl, ...parseNodeAddress({ nodeUrl }) }));
  const { chosenNode } = (await stateOf(wallet)) as Unlocked;
  if (first!.url !== chosenNode.url || first!.credential) {
    const { otherChainId } = await commands.changeNode(first!).catch((error: unknown) => {
      if (first!.url !== chosenNode.url) throw error;
      return { otherChainId: undefined };
    });
    if (otherChainId) {
      const chains = `${JSON.stringify(otherChainId)}, and this folder follows ${JSON.stringify(chosenNode.chainId)}`;
      throw new Error(`That node is on ${chains}. Give another node, or another folder.`);
    }
  }
  const known = ((await stateOf(wallet)) as Unlocked).spareNodes.map(({ url }) => url);
  for (const url of known.filter(each => !spares.some(spare => spare.url === each)))
    await commands.removeSpareNode({ url });
  for (const spare of spares.filter(({ url }) => !known.includes(url))) {
    await commands
      .addSpareNode(spare)
      .catch((error: unknown) => log(`Left out the spare ${spare.url}. ${problemOf(error).message}`));
  }
}

export async function openWallet(wallet: Wallet, settings: WalletSettings): Promise<void> {
  const { viewingKey, nodes, firstBlock = '' } = settings;
  const { commands } = wallet;
  const password = passwordOf(viewingKey);
  const state = await stateOf(wallet);
  if (state.phase === 'new') {
    const key = formatViewingKey(viewingKey.inner);
    const node = { nodeUrl: nodes[0]! };
    await commands.setUp({ viewingKey: key, birthday: firstBlock, password, node });
  } else {
    const isDamaged = state.phase === 'locked' && state.trouble === 'recoverable';
    await commands[isDamaged ? 'unlockSecondCopy' : 'unlock']({ password }).catch((cause: unknown) => {
      if (!(cause instanceof WrongPassword)) throw cause;
      throw new Error('This folder holds the data of another viewing key. Give that key, or another folder.', {
        cause,
      });
    });
  }
  await useNodes(wallet, settings);

  const stored = ((await stateOf(wallet)) as Unlocked).wallet.firstBlock?.height ?? 0;
  if ((parseBirthday(firstBlock) ?? stored) < stored) await commands.rescan({ birthday: firstBlock });
}
