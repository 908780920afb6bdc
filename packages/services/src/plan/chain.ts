import { GloamError, sleep } from '@gloam/protocol';
import { createClient } from '@connectrpc/connect';
import { nodeError, READ_TIMEOUT_MS, unlessNotFound } from '@gloam/node';
import type { Chain, TransferChannel } from '@gloam/protocol/plan';
import { bytesToHex } from '@noble/hashes/utils.js';
import {
  AuctionService,
  DexService,
  GovernanceService,
  IbcChannelService,
  IbcClientService,
  StakeService,
} from '@penumbra-zone/protobuf';
import { State } from '@penumbra-zone/protobuf/ibc/core/channel/v1/channel_pb';
import { ClientState } from '@penumbra-zone/protobuf/ibc/lightclients/tendermint/v1/tendermint_pb';
import { DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { WalletCall } from '../state/call.ts';

const EPOCH_TRIES = 5;
const EPOCH_WAIT_MS = 300;

function requireField<T>(part: T | undefined, name: string): T {
  if (part === undefined) throw new GloamError('unavailable', `The node did not give ${name}.`);
  return part;
}

/** The chain's state according to the wallet's node, for one plan or one review. Each request is made at most once. */
export function chainOf({ wallet, signal }: WalletCall, syncedHeight: bigint): Chain {
  const node = wallet.node.at('check');
  const options = { signal, timeoutMs: READ_TIMEOUT_MS };
  const stake = () => createClient(StakeService, node.transport);
  const governance = () => createClient(GovernanceService, node.transport);

  const answers = new Map<string, Promise<unknown>>();
  function once<T>(question: string, ask: () => Promise<T>): Promise<T> {
    const answer =
      (answers.get(question) as Promise<T> | undefined) ??
      ask().catch((error: unknown) => {
        signal.throwIfAborted();
        throw error instanceof GloamError ? error : nodeError(error, node.url);
      });
    answers.set(question, answer);
    return answer;
  }

  /**
   * Retries, because a node reports a block while its application is still executing it, and the next block has no
   * epoch until then.
   */
  async function epochAt(height: bigint, tries = 1): Promise<Epoch> {
    try {
      return requireField((await node.sct.epochByHeight({ height }, options)).epoch, 'the epoch');
    } catch (error) {
      if (tries === EPOCH_TRIES || !String(error).includes('missing epoch')) throw error;
      await sleep(EPOCH_WAIT_MS * tries, signal);
      return epochAt(height, tries + 1);
    }
  }

  async function channel(channelId: string): Promise<TransferChannel | undefined> {
    const channels = createClient(IbcChannelService, node.transport);
    const request = { portId: 'transfer', channelId };
    const end = (await channels.channel(request, options).catch(unlessNotFound))?.channel;
    if (!end) return undefined;
    const { identifiedClientState } = await channels.channelClientState(request, options);
    const { clientId, clientState } = requireField(identifiedClientState, "the channel's client");
    const { status } = await createClient(IbcClientService, node.transport).clientStatus({ clientId }, options);
    const { chainId, latestHeight } = ClientState.fromBinary(requireField(clientState, "the client's state").value);
    return {
      isOpen: end.state === State.OPEN,
      clientStatus: status,
      chainId,
      latestHeight: requireField(latestHeight, "the client's height"),
    };
  }

  return {
    tip: () =>
      once('tip', async () => {
        const info = requireField((await node.tendermint.getStatus({}, options)).syncInfo, 'its height');
        // The node's status can trail the blocks that it has already streamed.
        const height = info.latestBlockHeight > syncedHeight ? info.latestBlockHeight : syncedHeight;
        return { height, time: info.latestBlockTime?.toDate().getTime() ?? Date.now() };
      }),
    epochAt: height => once(`epoch ${height}`, () => epochAt(height)),
    validator: identityKey =>
      once(`validator ${bytesToHex(identityKey.ik)}`, async () => {
        return (await stake().getValidatorInfo({ identityKey }, options).catch(unlessNotFound))?.validatorInfo;
      }),
    penalty: (identityKey, startEpochIndex, endEpochIndex) =>
      once(`penalty ${bytesToHex(identityKey.ik)} ${startEpochIndex} ${endEpochIndex}`, async () => {
        const { penalty } = await stake().validatorPenalty({ identityKey, startEpochIndex, endEpochIndex }, options);
        return requireField(penalty, "the validator's penalty");
      }),
    position: positionId =>
      once(`position ${bytesToHex(positionId.inner)}`, async () => {
        const dex = createClient(DexService, node.transport);
        return (await dex.liquidityPositionById({ positionId }, options).catch(unlessNotFound))?.data;
      }),
    auction: id =>
      once(`auction ${bytesToHex(id.inner)}`, async () => {
        const reply = await createClient(AuctionService, node.transport)
          .auctionStateById({ id }, options)
          .catch(unlessNotFound);
        return reply?.auction && DutchAuction.fromBinary(reply.auction.value);
      }),
    proposal: proposalId =>
      once(`proposal ${proposalId}`, () => governance().proposalData({ proposalId }, options).catch(unlessNotFound)),
    proposalRates: proposalId =>
      once(`rates ${proposalId}`, async () => {
        const rates = [];
        for await (const { rateData } of governance().proposalRateData({ proposalId }, options)) {
          if (rateData) rates.push(rateData);
        }
        return rates;
      }),
    nextProposalId: () =>
      once('next proposal', async () => (await governance().nextProposalId({}, options)).nextProposalId),
    channel: id => once(`channel ${id}`, () => channel(id)),
    history: async () => (await wallet.transactions()).values(),
  };
}
