// The wallet's transfers to other chains.
import { createClient } from '@connectrpc/connect';
import { READ_TIMEOUT_MS } from '@gloam/node';
import { fromAmount, logFailure, metadataOfDenom, type Quantity, quantityOf } from '@gloam/protocol';
import { type Withdrawal, withdrawalsOf } from '@gloam/protocol/portfolio';
import { bytesToHex } from '@noble/hashes/utils.js';
import { IbcChannelService } from '@penumbra-zone/protobuf';
import { chainOf } from '../plan/chain.ts';
import type { WalletCall } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import { readPortfolio } from '../state/portfolio.ts';

export interface Transfer extends Pick<Withdrawal, 'transactionId' | 'state'> {
  value: Quantity;
  address: string;
  channel: string;
}

const SHOWN = 20;

/** Every wallet asks for everyone's packets on the same `channels`, so the node cannot tell which are the user's. */
export async function readTransfers(call: WalletCall, channels: readonly string[]): Promise<Transfer[]> {
  const { wallet, signal } = call;
  const ibc = createClient(IbcChannelService, wallet.node.transport);
  const options = { signal, timeoutMs: READ_TIMEOUT_MS };
  const { height = 0n } = await wallet.records();
  const read = channels.map(async channelId => {
    const reply = await ibc
      .packetCommitments({ portId: 'transfer', channelId }, options)
      .catch(logFailure('Could not read the packets of a channel'));
    return reply ? [[channelId, new Set(reply.commitments.map(({ data }) => bytesToHex(data)))] as const] : [];
  });
  const waiting = { height, channels: new Map((await Promise.all(read)).flat()) };

  // A packet may have been cleared by a refund that sync has not reached yet.
  const tip = (await chainOf(call, height).tip()).height;
  await waitFor(wallet, signal, async () => ((await wallet.records()).height ?? 0n) >= tip || undefined);
  const portfolio = await readPortfolio({ ...call, header: new Headers({ 'gloam-partial': 'true' }) });
  return withdrawalsOf(portfolio, waiting)
    .slice(0, SHOWN)
    .map(({ action, transactionId, state }) => {
      const derived = metadataOfDenom(action.denom?.denom ?? '');
      const value = quantityOf(
        fromAmount(action.amount),
        derived.penumbraAssetId!,
        id => portfolio.metadataOf(id) ?? derived,
      );
      return {
        transactionId,
        state,
        value,
        address: action.destinationChainAddress,
        channel: action.sourceChannel,
      };
    });
}
