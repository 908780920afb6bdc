import { bytesToNumberLE } from '@noble/curves/utils.js';
import { bech32mPositionId, positionIdFromBech32 } from '@penumbra-zone/bech32m/plpid';
import {
  Position,
  type PositionClose,
  PositionId,
  type PositionOpen,
  type PositionOpenPlan,
  PositionState_PositionStateEnum as State,
  type PositionWithdrawPlan,
  type Reserves,
  type TradingPair,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount, toAmount } from '../../amount.ts';
import { canonicalAssetId } from '../../assets.ts';
import { GloamError } from '../../errors.ts';
import { tradingFunctionOf } from '../../math/trading-function.ts';
import { positionDenom, positionIdOf } from '../../position-id.ts';
import { describeOrder, orderOf } from '../../trade/order.ts';
import { pairName, pairOf } from '../../trade/pair.ts';
import { freshSecrets } from '../randomness.ts';
import { failedPrecondition, inPairOrder, required, readAmount, readBytes, readPair, refuse } from '../read.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, negateFlow, tokenFlow } from './flows.ts';
import { type Drafter, holdsAsset, type Rules } from './rules.ts';
import { checkDexIsOpen } from './swaps.ts';
import { capitalized, shortId, showAll, showBasisPoints } from './words.ts';

/** The chain's bounds on reserves and coefficients, and on the fee in basis points. */
const MAX_RESERVE = (1n << 80n) - 1n;
const MAX_FEE = 5000;

/** The strategy tag for a position with no particular strategy. */
const NO_STRATEGY = 1;

function readId(id: PositionId | undefined): { inner: Uint8Array } {
  if (id?.altBech32m) throw refuse('The plan gives a position as text (altBech32m), and must give its bytes.');
  return { inner: readBytes(id?.inner, 32, "position's id") };
}

const showId = (id: PositionId | undefined): string => bech32mPositionId(readId(id));

function canonicalId(id: PositionId | undefined): PositionId {
  if (!id?.altBech32m || id.inner.length > 0) return required(id, "position's id");
  try {
    return new PositionId(positionIdFromBech32(id.altBech32m));
  } catch {
    throw refuse("The position's id is malformed.");
  }
}

const named = (id: PositionId | undefined): string => `position ${shortId(showId(id))}`;

const nft = (amount: bigint, state: string, id: PositionId | undefined): Flow =>
  tokenFlow(amount, positionDenom(state, readId(id)));

function readReserves(reserves: Reserves | undefined, pair: TradingPair | undefined): [Flow, Flow] {
  const [asset1, asset2] = readPair(pair);
  return [
    { amount: readAmount(reserves?.r1), assetId: asset1 },
    { amount: readAmount(reserves?.r2), assetId: asset2 },
  ];
}

/** Normalizes a position: asset ids as bytes, the pair in the chain's order, and a nonce if it has none. */
function canonicalPosition({ phi, reserves, nonce, closeOnFill }: Position, context: PlanContext): Position {
  const sides = [
    { asset: canonicalAssetId(phi?.pair?.asset1), weight: phi?.component?.p, reserve: fromAmount(reserves?.r1) },
    { asset: canonicalAssetId(phi?.pair?.asset2), weight: phi?.component?.q, reserve: fromAmount(reserves?.r2) },
  ] as const;
  const [one, two] = inPairOrder(sides[0].asset, sides[1].asset) ? sides : [sides[1], sides[0]];
  return new Position({
    phi: {
      pair: { asset1: one.asset, asset2: two.asset },
      component: { fee: phi?.component?.fee, p: one.weight, q: two.weight },
    },
    reserves: { r1: toAmount(one.reserve), r2: toAmount(two.reserve) },
    nonce: nonce.length > 0 ? nonce : freshSecrets(context).seed(),
    state: { state: State.OPENED },
    closeOnFill,
  });
}

/** Positions that are opened together share an identifier, by which dapps show them as one. */
export const draftPositionOpens: Drafter = ({ positionOpens }, context) => {
  const bundle = Number(bytesToNumberLE(freshSecrets(context).bytes(4))) || 1;
  return positionOpens.map(({ position, positionMeta: meta }) => {
    const metadata = meta && { strategy: meta.strategy || NO_STRATEGY, identifier: meta.identifier || bundle };
    const value = { position: canonicalPosition(required(position, 'position'), context), metadata };
    return new ActionPlan({ action: { case: 'positionOpenPlan', value } });
  });
};

/**
 * The reserves that the chain would pay out for a position, and the sequence number that the withdrawal must carry.
 * Rewards can arrive after the first withdrawal.
 */
async function withdrawable(id: PositionId | undefined, { chain }: PlanContext) {
  const name = named(id);
  const position = await chain.position(required(id, "position's id"));
  if (!position) throw new GloamError('not_found', `The chain has no ${name}.`);
  const { state, reserves, phi } = position;
  if (state?.state === State.OPENED)
    throw failedPrecondition(`The ${name} is still open. Close it first, then withdraw it.`);
  const values = readReserves(reserves, phi?.pair);
  if (state?.state === State.CLOSED) return { reserves, pair: phi?.pair, sequence: 0n, values };
  if (values.every(({ amount }) => amount === 0n)) throw failedPrecondition(`The ${name} is already withdrawn.`);
  return { reserves, pair: phi?.pair, sequence: (state?.sequence ?? 0n) + 1n, values };
}

/**
 * When the chain closes a position, its owner still holds the NFT of an open one, so the withdrawal is paired with a
 * close action.
 */
export const draftPositionExits: Drafter = async (request, context) => {
  const withdrawn = request.positionWithdraws.map(({ positionId }) => canonicalId(positionId));
  const closed = [
    ...request.positionCloses.map(({ positionId }) => canonicalId(positionId)),
    ...withdrawn.filter(id => holdsAsset(request, context, nft(1n, 'opened', id))),
  ];
  const closes = [...new Map(closed.map(id => [showId(id), id])).values()].map(
    positionId => new ActionPlan({ action: { case: 'positionClose', value: { positionId } } }),
  );
  const withdrawals = withdrawn.map(async positionId => {
    const { reserves, pair, sequence } = await withdrawable(positionId, context);
    return new ActionPlan({ action: { case: 'positionWithdraw', value: { positionId, reserves, pair, sequence } } });
  });
  return [...closes, ...(await Promise.all(withdrawals))];
};

interface NewPosition {
  id: PositionId;
  reserves: [Flow, Flow];
  closeOnFill: boolean;
}

function readNewPosition(given: Position | undefined): NewPosition {
  const position = required(given, 'position');
  const reserves = readReserves(position.reserves, position.phi?.pair);
  const phi = tradingFunctionOf(position.phi?.component);
  readBytes(position.nonce, 32, "position's nonce");
  if (position.state?.state !== State.OPENED) throw refuse('A new position must be open.');
  if (reserves.every(({ amount }) => amount === 0n)) throw refuse('A position needs some of at least one asset.');
  if (reserves.some(({ amount }) => amount > MAX_RESERVE))
    throw refuse("The position's reserves are too large for the chain.");
  if ([phi.p, phi.q].some(weight => weight === 0n || weight > MAX_RESERVE))
    throw refuse("The position's price is out of range.");
  if (phi.fee > MAX_FEE) throw refuse(`A position's fee is at most ${showBasisPoints(MAX_FEE)}.`);
  return { id: positionIdOf(position), reserves, closeOnFill: position.closeOnFill };
}

export const positionOpen: Rules<PositionOpenPlan | PositionOpen> = {
  flows({ position }) {
    const { id, reserves } = readNewPosition(position);
    return [...reserves.filter(({ amount }) => amount > 0n).map(negateFlow), nft(1n, 'opened', id)];
  },
  uses: ({ position }) => `the id ${showId(readNewPosition(position).id)}`,
  explain(action, context) {
    checkDexIsOpen(context);
    const isMalformed =
      'encryptedMetadata' in action
        ? action.encryptedMetadata.length > 0
        : action.metadata && !(action.metadata.strategy && action.metadata.identifier);
    if (isMalformed) throw refuse("This wallet cannot read the position's metadata.");

    const { reserves, closeOnFill } = readNewPosition(action.position);
    const order = describeOrder(orderOf(action.position!, context.metadataOf));
    const until = closeOnFill ? 'It ends once it is filled' : 'It trades back and forth until you close it';
    return `${capitalized(order)}, from the ${showAll(reserves, context)} put into it. ${until}.`;
  },
  reveals: () => "The position's assets, amounts and prices",
};

export const positionClose: Rules<PositionClose> = {
  flows: ({ positionId }) => [nft(-1n, 'opened', positionId), nft(1n, 'closed', positionId)],
  explain: ({ positionId }) => `Close ${named(positionId)}, so that it trades no more and can be withdrawn.`,
  reveals: () => 'Which position is closed',
};

export const positionWithdraw: Rules<PositionWithdrawPlan> = {
  flows({ positionId, reserves, pair, sequence, rewards }) {
    if (rewards.length > 0)
      throw refuse("The plan withdraws rewards apart from the position's reserves, which hold them.");
    return [
      nft(-1n, sequence === 0n ? 'closed' : `withdrawn_${sequence - 1n}`, positionId),
      nft(1n, `withdrawn_${sequence}`, positionId),
      ...readReserves(reserves, pair).filter(({ amount }) => amount > 0n),
    ];
  },
  async explain({ positionId, reserves, pair, sequence }, context) {
    const actual = await withdrawable(positionId, context);
    const name = named(positionId);
    const held = showAll(actual.values, context);
    if (!actual.pair?.equals(pair) || !actual.reserves?.equals(reserves)) {
      throw refuse(`The plan withdraws ${showAll(readReserves(reserves, pair), context)}, but ${name} holds ${held}.`);
    }
    if (sequence !== actual.sequence) throw refuse(`The plan miscounts the withdrawals from ${name}.`);
    const [one, other] = actual.values;
    return `Withdraw ${held} from ${name}, in ${pairName(pairOf(one.assetId, other.assetId, context.metadataOf))}.`;
  },
  reveals: () => 'Which position is withdrawn, and so what it held',
};
