import type { JsonObject } from '@bufbuild/protobuf';
import { fullViewingKeyOf, loadOfficial } from '@gloam/crypto-wasm';
import { addressFromBech32m, bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { base64 } from '@scure/base';
import { TEST_ACCOUNTS, TEST_VALIDATOR } from './accounts.ts';
import { CONSENSUS_KEY } from './chain/consensus.ts';

export const DEVNET_CHAIN_ID = 'gloam-devnet-1';

/** The value of one note, in base units. */
export interface Funds {
  denom: string;
  amount: bigint;
}

/** One note of the genesis block. */
export interface Allocation extends Funds {
  address: string;
}

export interface GenesisOptions {
  chainId?: string;
  /** Blocks in an epoch. The unbonding and voting periods are derived from it. */
  epochDuration?: number;
  /** Notes to create in addition to those of the test accounts. */
  allocations?: readonly Allocation[];
}

const MILLION = 10n ** 6n;

/** What each test account starts with: 1,000 UM, 500 GM, 250 GN and 1,000 test USD. */
export const TEST_FUNDS: readonly Funds[] = [
  { denom: 'upenumbra', amount: 500n * MILLION },
  { denom: 'upenumbra', amount: 300n * MILLION },
  { denom: 'upenumbra', amount: 200n * MILLION },
  { denom: 'ugm', amount: 300n * MILLION },
  { denom: 'ugm', amount: 200n * MILLION },
  { denom: 'ugn', amount: 250n * MILLION },
  { denom: 'wtest_usd', amount: 1000n * 10n ** 18n },
];

const ASSET_IDS = {
  upenumbra: { inner: 'KeqcLzNx9qSH5+lcJHBB9KNW+YPrBk5dKzvPMiypahA=' },
  ugm: { inner: 'HW2Eq3UZVSBttoUwUi/MUtE7rr2UU7/UH500byp7OAc=' },
  ugn: { inner: 'nwPDkQq3OvLnBwGTD+nmv1Ifb2GEmFCgNHrU++9BsRE=' },
  wtest_usd: { inner: 'reum7wQmk/owgvGMWMZn/6RFPV24zIKq3W6In/WwZgg=' },
};

const amountJson = (amount: bigint): JsonObject => ({
  lo: String(BigInt.asUintN(64, amount)),
  hi: String(amount >> 64n),
});

const gasPrices = (scale: number): JsonObject => ({
  blockSpacePrice: String(60 * scale),
  compactBlockSpacePrice: String(1556 * scale),
  verificationPrice: String(142 * scale),
  executionPrice: String(16 * scale),
});

/** Notes for one account of any phrase, to pass as `allocations`. */
export async function allocationsFor(phrase: string, funds = TEST_FUNDS, account = 0): Promise<Allocation[]> {
  const [official, key] = await Promise.all([loadOfficial(), fullViewingKeyOf(phrase)]);
  const address = Address.fromBinary(official.get_address_by_index(key.toBinary(), account, new Uint8Array(12)));
  return funds.map(note => ({ ...note, address: bech32mAddress(address) }));
}

/** A `GenesisContent` message in protobuf JSON, which the devnet and the real application both accept. */
export function defaultGenesis(options: GenesisOptions = {}): JsonObject {
  const { chainId = DEVNET_CHAIN_ID, epochDuration = 20, allocations = [] } = options;
  const validatorKey = base64.encode(identityKeyFromBech32m(TEST_VALIDATOR.identityKey).ik);
  const notes: Allocation[] = [
    { address: TEST_VALIDATOR.address, denom: `udelegation_${TEST_VALIDATOR.identityKey}`, amount: 25_000n * MILLION },
    { address: TEST_VALIDATOR.address, denom: 'upenumbra', amount: 1000n * MILLION },
    ...TEST_ACCOUNTS.flatMap(({ address }) => TEST_FUNDS.map(note => ({ ...note, address }))),
    ...allocations,
  ];
  return {
    chainId,
    stakeContent: {
      stakeParams: {
        activeValidatorLimit: '80',
        slashingPenaltyMisbehavior: '10000000',
        slashingPenaltyDowntime: '1000000',
        signedBlocksWindowLen: '200',
        missedBlocksMaximum: '130',
        minValidatorStake: amountJson(MILLION),
        // The real application refuses every parameter change unless this exceeds two epochs.
        unbondingDelay: String(2 * epochDuration + 1),
      },
      validators: [
        {
          identityKey: { ik: validatorKey },
          governanceKey: { gk: validatorKey },
          // The real node's launcher puts its own key here.
          consensusKey: base64.encode(CONSENSUS_KEY),
          name: TEST_VALIDATOR.name,
          enabled: true,
          // A commission paid to the community pool mints no notes, so the tree holds only what a test put there.
          fundingStreams: [{ toCommunityPool: { rateBps: 300 } }],
        },
      ],
    },
    shieldedPoolContent: {
      shieldedPoolParams: { fmdMetaParams: { fmdGracePeriodBlocks: '16', fixedPrecisionBits: 0 } },
      allocations: notes.map(({ address, denom, amount }) => ({
        amount: amountJson(amount),
        denom,
        address: { inner: base64.encode(addressFromBech32m(address).inner) },
      })),
    },
    governanceContent: {
      governanceParams: {
        proposalVotingBlocks: String(6 * epochDuration),
        proposalDepositAmount: amountJson(10n * MILLION),
        proposalValidQuorum: '40/100',
        proposalPassThreshold: '50/100',
        proposalSlashThreshold: '80/100',
      },
    },
    ibcContent: {
      ibcParams: { ibcEnabled: true, inboundIcs20TransfersEnabled: true, outboundIcs20TransfersEnabled: true },
    },
    sctContent: { sctParams: { epochDuration: String(epochDuration) } },
    communityPoolContent: {
      communityPoolParams: { communityPoolSpendProposalsEnabled: true },
      initialBalance: { amount: amountJson(MILLION * MILLION), assetId: ASSET_IDS.upenumbra },
    },
    feeContent: {
      feeParams: { fixedGasPrices: gasPrices(1), fixedAltGasPrices: [{ assetId: ASSET_IDS.ugm, ...gasPrices(2) }] },
    },
    distributionsContent: {
      distributionsParams: { stakingIssuancePerBlock: '5000', liquidityTournamentIncentivePerBlock: '100000' },
    },
    fundingContent: {
      fundingParams: {
        liquidityTournament: {
          gaugeThresholdPercent: '5',
          maxPositions: '100',
          maxDelegators: '100',
          delegatorSharePercent: '20',
        },
      },
    },
    dexContent: {
      dexParams: {
        isEnabled: true,
        fixedCandidates: Object.values(ASSET_IDS),
        maxHops: 4,
        maxPositionsPerPair: 1000,
        maxExecutionBudget: 64,
      },
    },
    auctionContent: { params: {} },
  };
}
