// A wallet that holds something for every action, a chain that agrees with it, and each request as a dapp sends it.
import { swapCommitment } from '@gloam/crypto-wasm';
import { sha256 } from '@noble/hashes/sha2.js';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { MsgChannelCloseInit } from '@penumbra-zone/protobuf/ibc/core/channel/v1/tx_pb';
import { Height } from '@penumbra-zone/protobuf/ibc/core/client/v1/client_pb';
import { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { Position, SwapPlaintext } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { ProposalDataResponse } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { toAmount } from '../amount.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { metadataOfDenom } from '../assets.ts';
import { auctionIdOf } from '../auction-id.ts';
import { penaltyOf } from '../math/stake-rates.ts';
import { draftActions } from '../plan/actions/index.ts';
import { planTransaction } from '../plan/planner.ts';
import { inPairOrder } from '../plan/read.ts';
import { positionDenom, positionIdOf } from '../position-id.ts';
import { createTree, endBlock, endEpoch, insert } from '../tree/tree.ts';
import { BOB, completed, GM, key, noteOf, ownAddress, pay, requestOf, stateWith, UM } from './wallet.ts';

export const amount = value => toAmount(BigInt(value));
export const idOf = denom => metadataOfDenom(denom).penumbraAssetId;
const seed = label => sha256(new TextEncoder().encode(label));

/** Epochs last twenty blocks, and the chain is at block 100. */
export const EPOCH = new Epoch({ index: 5n, startHeight: 100n });

const IDENTITY = { ik: key.ak };
const VALIDATOR = bech32mIdentityKey(IDENTITY);
const DELEGATION = idOf(`udelegation_${VALIDATOR}`);
const RATE = { identityKey: IDENTITY, validatorRewardRate: amount(0), validatorExchangeRate: amount(125_000_000) };
const DEFINITION = {
  identityKey: IDENTITY,
  name: 'Owl',
  enabled: true,
  governanceKey: { gk: key.ak },
  consensusKey: seed('consensus'),
};

const [asset1, asset2] = inPairOrder(UM, GM) ? [UM, GM] : [GM, UM];
export const PAIR = { asset1, asset2 };
/** Two figures, for UM and for gm, in the pair's order. */
const ordered = (um, gm) => (asset1 === UM ? [um, gm] : [gm, um]).map(amount);

function positionOf(label, state, um, gm) {
  const [p, q] = ordered(2, 1);
  const [r1, r2] = ordered(um, gm);
  const position = new Position({
    phi: { pair: PAIR, component: { fee: 30, p, q } },
    nonce: seed(label),
    state: { state },
    reserves: { r1, r2 },
  });
  return { position, id: positionIdOf(position) };
}

export const OPEN = positionOf('open', 1, 1000, 0);
/** Filled and closed by the chain, so its owner still holds the token of an open one. */
export const FILLED = positionOf('filled', 2, 0, 2000);

function auctionOf(label, seq) {
  const auction = new DutchAuction({
    description: {
      input: pay(1000).value,
      outputId: GM,
      maxOutput: amount(3000),
      minOutput: amount(1000),
      startHeight: 120n,
      endHeight: 140n,
      stepCount: 10n,
      nonce: seed(label),
    },
    state: { seq, inputReserves: amount(400), outputReserves: amount(900) },
  });
  return { auction, id: auctionIdOf(auction.description) };
}

export const RUNNING = auctionOf('running', 0n);
export const AUCTION = auctionOf('ended', 1n);

const HOLDINGS = [
  ['upenumbra', 50_000_000],
  ['ugm', 30_000_000],
  [`udelegation_${VALIDATOR}`, 8_000_000],
  [`uunbonding_start_at_20_${VALIDATOR}`, 2_000_000],
  [`uunbonding_start_at_80_${VALIDATOR}`, 3_000_000],
  ...[OPEN, FILLED].map(({ id }) => [positionDenom('opened', id), 1]),
  [`auctionnft_0_${bech32mAuctionId(RUNNING.id)}`, 1],
  [`auctionnft_1_${bech32mAuctionId(AUCTION.id)}`, 1],
  ['proposal_0_unbonding_deposit', 1],
  ['proposal_1_deposit', 1],
];
const NOTES = HOLDINGS.map(([denom, held], i) =>
  completed({ ...noteOf(held, idOf(denom)), position: BigInt(i), heightCreated: 1n }),
);
export const STAKED = NOTES[2];

const [delta1, delta2] = ordered(1_000_000, 0);
const [lambda1, lambda2] = ordered(0, 1_900_000);
const swap = new SwapPlaintext({
  tradingPair: PAIR,
  delta1I: delta1,
  delta2I: delta2,
  claimFee: { amount: amount(187) },
  claimAddress: ownAddress(),
  rseed: seed('swap'),
});
export const SWAP = new SwapRecord({
  swap,
  swapCommitment: { inner: swapCommitment(swap) },
  position: BigInt(NOTES.length),
  nullifier: { inner: new Uint8Array(32) },
  source: NOTES[0].source,
  outputData: { delta1, delta2, lambda1, lambda2, unfilled1: {}, unfilled2: {}, height: 1n, tradingPair: PAIR },
});

export function treeOfWorld() {
  const tree = createTree();
  for (const { inner } of [...NOTES.map(note => note.noteCommitment), SWAP.swapCommitment]) insert(tree, inner, 'keep');
  endBlock(tree);
  endEpoch(tree);
  return tree;
}

export const validatorWith = (status = {}) =>
  new ValidatorInfo({
    validator: DEFINITION,
    rateData: RATE,
    status: { state: { state: 3 }, bondingState: { state: 1 }, ...status },
  });

export const CHANNEL = {
  isOpen: true,
  clientStatus: 'Active',
  chainId: 'noble-1',
  latestHeight: new Height({ revisionNumber: 1n, revisionHeight: 500n }),
};

const PROPOSALS = [
  { case: 'finished', value: { outcome: { outcome: { case: 'failed', value: { withdrawn: { reason: 'Oops' } } } } } },
  { case: 'voting', value: {} },
].map(
  state =>
    new ProposalDataResponse({
      proposal: { title: 'More owls', payload: { case: 'signaling', value: {} } },
      state: { state },
      startBlockHeight: 90n,
      startPosition: 4n << 32n,
      proposalDepositAmount: amount(10_000_000),
    }),
);

const CHAIN = {
  tip: () => ({ height: 100n, time: Date.UTC(2026, 0, 1) }),
  epochAt: height => new Epoch({ index: height / 20n, startHeight: height - (height % 20n) }),
  validator: ({ ik }) => (bech32mIdentityKey({ ik }) === VALIDATOR ? validatorWith() : undefined),
  // The validator was slashed by a tenth in epoch 2, and by half in epoch 4.
  penalty: (_, start, end) =>
    penaltyOf(
      start <= 2n && end > 2n ? (end > 4n ? 55_000_000n : 10_000_000n) : start <= 4n && end > 4n ? 50_000_000n : 0n,
    ),
  position: id => [OPEN, FILLED].find(each => each.id.equals(id))?.position,
  auction: id => [RUNNING, AUCTION].find(each => each.id.equals(id))?.auction,
  proposal: id => PROPOSALS[id],
  proposalRates: () => [validatorWith().rateData],
  nextProposalId: () => 2n,
  channel: id => (id === 'channel-0' ? CHANNEL : undefined),
  history: () => [],
};

const { metadataOf } = assetCatalog(
  { labels: [] },
  HOLDINGS.map(([denom]) => denom),
);

export const world = ({ chain, ...overrides } = {}) =>
  stateWith(NOTES, {
    metadataOf,
    swaps: [SWAP],
    channels: [],
    appParameters: new AppParameters({
      sctParams: { epochDuration: 100n },
      stakeParams: { unbondingDelay: 50n },
      governanceParams: { proposalDepositAmount: amount(10_000_000) },
    }),
    chain: Object.fromEntries(
      Object.entries({ ...CHAIN, ...chain }).map(([name, ask]) => [name, async (...args) => ask(...args)]),
    ),
    ...overrides,
  });

export const claimFrom = (unbondingStartHeight, held, penalty = penaltyOf(10_000_000n)) => ({
  validatorIdentity: IDENTITY,
  unbondingStartHeight,
  unbondingAmount: amount(held),
  penalty,
});

export const WITHDRAWAL = {
  amount: amount(1_000_000),
  denom: { denom: 'ugm' },
  destinationChainAddress: 'noble1qqq',
  returnAddress: ownAddress(0, true),
  timeoutHeight: { revisionNumber: 1n, revisionHeight: 900n },
  timeoutTime: BigInt(Date.UTC(2026, 0, 3)) * 1_000_000n,
  sourceChannel: 'channel-0',
};

export const REQUESTS = {
  swap: { swaps: [{ value: pay(1_000_000).value, targetAsset: GM, claimAddress: ownAddress() }] },
  reverseSwap: { swaps: [{ value: pay(1_000_000, GM).value, targetAsset: UM, claimAddress: ownAddress() }] },
  swapClaim: { swapClaims: [{ swapCommitment: SWAP.swapCommitment }] },
  delegate: { delegations: [{ amount: amount(5_000_000), rateData: RATE }] },
  undelegate: { undelegations: [{ value: pay(4_000_000, DELEGATION).value, rateData: RATE }] },
  undelegateClaim: { undelegationClaims: [claimFrom(20n, 2_000_000)] },
  positionOpen: {
    positionOpens: [{ position: positionOf('new', 1, 3_000_000, 0).position, positionMeta: { strategy: 3 } }],
  },
  positionClose: { positionCloses: [{ positionId: OPEN.id }] },
  positionWithdraw: {
    positionCloses: [{ positionId: FILLED.id }],
    positionWithdraws: [{ positionId: FILLED.id, reserves: FILLED.position.reserves, tradingPair: PAIR }],
  },
  auction: { dutchAuctionScheduleActions: [{ description: RUNNING.auction.description }] },
  auctionEnd: { dutchAuctionEndActions: [{ auctionId: RUNNING.id }] },
  auctionWithdraw: { dutchAuctionWithdrawActions: [{ auctionId: AUCTION.id, seq: 2n }] },
  delegatorVote: {
    delegatorVotes: [
      { proposal: 1n, vote: { vote: 2 }, startBlockHeight: 90n, startPosition: 4n << 32n, rateData: [RATE] },
    ],
  },
  tournamentVote: {
    actionLiquidityTournamentVote: [
      {
        incentivized: { denom: 'transfer/channel-0/uusdc' },
        rewardsRecipient: ownAddress(0, true),
        stakedNotes: [STAKED],
        epochIndex: 5n,
      },
    ],
  },
  withdrawal: { ics20Withdrawals: [WITHDRAWAL] },
  relay: {
    ibcRelayActions: [
      {
        rawAction: {
          typeUrl: `/${MsgChannelCloseInit.typeName}`,
          value: new MsgChannelCloseInit({ portId: 'transfer', channelId: 'channel-0' }).toBinary(),
        },
      },
    ],
  },
};

const extra = (kind, value) => [new ActionPlan({ action: { case: kind, value } })];
const proposing = (kind, value) =>
  extra('proposalSubmit', { proposal: { title: 'Feed owls', description: 'Mice.', payload: { case: kind, value } } });
const POOL_SPEND = new TransactionPlan({
  actions: [
    ...extra('communityPoolSpend', { value: pay(7).value }),
    ...extra('communityPoolOutput', { value: pay(7).value, address: BOB }),
  ],
  transactionParameters: { fee: { amount: {} } },
});
const SIGNATURE = new Uint8Array(64).fill(1);

export const EXTRAS = {
  parameterProposal: proposing('parameterChange', {
    changes: [{ component: 'dexParams', key: 'maxHops', value: '5' }],
  }),
  spendProposal: proposing('communityPoolSpend', {
    transactionPlan: { typeUrl: `/${TransactionPlan.typeName}`, value: POOL_SPEND.toBinary() },
  }),
  proposalWithdraw: extra('proposalWithdraw', { proposal: 1n, reason: 'Too soon' }),
  depositClaim: extra('proposalDepositClaim', { proposal: 0n }),
  poolDeposit: extra('communityPoolDeposit', { value: pay(2_000_000, GM).value }),
  validatorDefinition: extra('validatorDefinition', {
    validator: { ...DEFINITION, fundingStreams: [{ recipient: { case: 'toCommunityPool', value: { rateBps: 250 } } }] },
    authSig: SIGNATURE,
  }),
  validatorVote: extra('validatorVote', {
    body: {
      proposal: 1n,
      vote: { vote: 3 },
      identityKey: IDENTITY,
      governanceKey: DEFINITION.governanceKey,
      reason: { reason: 'Loud' },
    },
    authSig: { inner: SIGNATURE },
  }),
};

export async function planIn(context, fields, extras = []) {
  const request = requestOf(fields);
  return planTransaction(request, context, await draftActions(request, extras, context));
}
