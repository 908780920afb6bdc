import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import {
  type ActionDutchAuctionEnd,
  type ActionDutchAuctionSchedule,
  type ActionDutchAuctionWithdrawPlan,
  type AuctionId,
  DutchAuctionDescription,
} from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount, toAmount } from '../../amount.ts';
import { canonicalAssetId } from '../../assets.ts';
import { auctionIdOf } from '../../auction-id.ts';
import { GloamError } from '../../errors.ts';
import { freshSecrets } from '../randomness.ts';
import { failedPrecondition, required, readAsset, readBytes, readValue, refuse } from '../read.ts';
import { StalePlan } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, negateFlow, tokenFlow } from './flows.ts';
import { type Drafter, holdsAsset, type Rules } from './rules.ts';
import { shortId, show, showAll } from './words.ts';

/** The chain's limits on an auction. */
const MAX_AMOUNT = (1n << 52n) - 1n;
const MAX_STEPS = 255n;

// An auction's sequence number is 0 while it runs and 1 once it has ended. Each withdrawal adds 1.
const RUNNING = 0n;
const ENDED = 1n;

const showId = (id: AuctionId | undefined): string =>
  bech32mAuctionId({ inner: readBytes(id?.inner, 32, "auction's id") });

const named = (id: AuctionId | undefined): string => `auction ${shortId(showId(id))}`;

const nft = (amount: bigint, sequence: bigint, id: AuctionId | undefined): Flow =>
  tokenFlow(amount, `auctionnft_${sequence}_${showId(id)}`);

export const draftAuctions: Drafter = ({ dutchAuctionScheduleActions }, context) =>
  dutchAuctionScheduleActions.map(({ description: given }) => {
    const description = new DutchAuctionDescription({
      ...required(given, "auction's description"),
      input: { amount: given?.input?.amount, assetId: canonicalAssetId(given?.input?.assetId) },
      outputId: canonicalAssetId(given?.outputId),
      nonce: freshSecrets(context).seed(),
    });
    return new ActionPlan({ action: { case: 'actionDutchAuctionSchedule', value: { description } } });
  });

/** The reserves that the chain would pay out for an auction, and the sequence number that the withdrawal must carry. */
async function withdrawable(
  id: AuctionId | undefined,
  { chain }: PlanContext,
): Promise<{ seq: bigint; values: [Flow, Flow] }> {
  const name = named(id);
  const { state, description } = (await chain.auction(required(id, "auction's id"))) ?? {};
  if (!state || !description) throw new GloamError('not_found', `The chain has no ${name}.`);
  if (state.seq === RUNNING) throw failedPrecondition(`The ${name} has not ended. End it first, then withdraw it.`);
  if (state.seq > ENDED) throw failedPrecondition(`The ${name} is already withdrawn.`);
  return {
    seq: state.seq + 1n,
    values: [
      { amount: fromAmount(state.inputReserves), assetId: readAsset(description.input?.assetId) },
      { amount: fromAmount(state.outputReserves), assetId: readAsset(description.outputId) },
    ],
  };
}

/**
 * When an auction expires by itself, its owner still holds the NFT of a running one, so the withdrawal is paired with
 * an end action.
 */
export const draftAuctionExits: Drafter = async (request, context) => {
  const withdrawn = request.dutchAuctionWithdrawActions.map(({ auctionId }) => auctionId);
  const ended = [
    ...request.dutchAuctionEndActions.map(({ auctionId }) => auctionId),
    ...withdrawn.filter(id => holdsAsset(request, context, nft(1n, RUNNING, id))),
  ];
  const ends = [...new Map(ended.map(id => [showId(id), id])).values()].map(
    auctionId => new ActionPlan({ action: { case: 'actionDutchAuctionEnd', value: { auctionId } } }),
  );
  const withdrawals = withdrawn.map(async auctionId => {
    const { seq, values } = await withdrawable(auctionId, context);
    const [reservesInput, reservesOutput] = values.map(({ amount, assetId }) => ({
      amount: toAmount(amount),
      assetId,
    }));
    const value = { auctionId, seq, reservesInput, reservesOutput };
    return new ActionPlan({ action: { case: 'actionDutchAuctionWithdraw', value } });
  });
  return [...ends, ...(await Promise.all(withdrawals))];
};

function readAuction(given: DutchAuctionDescription | undefined) {
  const description = required(given, "auction's description");
  const { startHeight, endHeight, stepCount, outputId } = description;
  const input = readValue(description.input);
  const most = readValue({ amount: description.maxOutput, assetId: outputId });
  const least = readValue({ amount: description.minOutput, assetId: outputId });
  readBytes(description.nonce, 32, "auction's nonce");
  if (input.assetId.equals(most.assetId)) throw refuse('An auction needs two different assets.');
  if (input.amount === 0n || least.amount === 0n) throw refuse("An auction's amounts must be more than zero.");
  if (most.amount <= least.amount) throw refuse('An auction must start by asking more than it asks at its end.');
  if (input.amount > MAX_AMOUNT || most.amount > MAX_AMOUNT) {
    throw refuse(
      "The auction's amounts are too large for the chain, which takes 2⁵² base units: 0.0045 of an asset with 18 decimals.",
    );
  }
  if (stepCount < 2n || stepCount > MAX_STEPS)
    throw refuse(`An auction has from 2 to ${MAX_STEPS} steps, not ${stepCount}.`);
  if (endHeight <= startHeight) throw refuse('An auction must end after it starts.');
  if ((endHeight - startHeight) % stepCount !== 0n) {
    throw refuse(`The auction's ${endHeight - startHeight} blocks do not divide into ${stepCount} equal steps.`);
  }
  return { id: auctionIdOf(description), input, most, least, startHeight, endHeight, stepCount };
}

export const auctionSchedule: Rules<ActionDutchAuctionSchedule> = {
  flows({ description }) {
    const { id, input } = readAuction(description);
    return [negateFlow(input), nft(1n, RUNNING, id)];
  },
  uses: ({ description }) => `the id ${showId(readAuction(description).id)}`,
  explain({ description }, context) {
    const { input, most, least, startHeight, endHeight, stepCount } = readAuction(description);
    // An auction must start after the block that includes the transaction.
    if (startHeight <= context.height + 1n) {
      throw new StalePlan(
        `The auction starts at block ${startHeight}, too soon: the chain has reached block ${context.height}.`,
      );
    }
    return (
      `Auction ${show(input, context)}, asking ${show(most, context)} at block ${startHeight} and falling in ${stepCount} ` +
      `steps to ${show(least, context)} at block ${endHeight}.`
    );
  },
  reveals: () => "The auction's assets, amounts, prices and timing",
};

export const auctionEnd: Rules<ActionDutchAuctionEnd> = {
  flows: ({ auctionId }) => [nft(-1n, RUNNING, auctionId), nft(1n, ENDED, auctionId)],
  explain: ({ auctionId }) => `End ${named(auctionId)}, so that it sells no more and can be withdrawn.`,
  reveals: () => 'Which auction is ended',
};

export const auctionWithdraw: Rules<ActionDutchAuctionWithdrawPlan> = {
  flows({ auctionId, seq, reservesInput, reservesOutput }) {
    if (seq <= ENDED) throw refuse('The plan withdraws from an auction without ending it.');
    const reserves = [reservesInput, reservesOutput].map(readValue).filter(({ amount }) => amount > 0n);
    return [nft(-1n, seq - 1n, auctionId), nft(1n, seq, auctionId), ...reserves];
  },
  async explain({ auctionId, seq, reservesInput, reservesOutput }, context) {
    const actual = await withdrawable(auctionId, context);
    const name = named(auctionId);
    const held = showAll(actual.values, context);
    const given = [reservesInput, reservesOutput].map(readValue);
    if (
      !actual.values.every(({ amount, assetId }, i) => amount === given[i]?.amount && assetId.equals(given[i].assetId))
    ) {
      throw refuse(`The plan withdraws ${showAll(given, context)}, but ${name} holds ${held}.`);
    }
    if (seq !== actual.seq) throw refuse(`The plan miscounts the withdrawals from ${name}.`);
    return `Withdraw ${held} from ${name}.`;
  },
  reveals: () => 'Which auction is withdrawn, and so what it held',
};
