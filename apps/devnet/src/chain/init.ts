// From genesis content to the state of block 0. Whatever would stop the chain later is refused here.
import type { JsonValue, PartialMessage } from '@bufbuild/protobuf';
import { checkAddress } from '@gloam/crypto-wasm/address';
import { assetIdBytes } from '@gloam/crypto-wasm/asset-id';
import { fromAmount } from '@gloam/protocol/amount';
import { equalBytes } from '@noble/curves/utils.js';
import { GenesisContent } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import type { FeeParameters, GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { GenesisContent_Allocation } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Validator } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { messageOf } from '../message-of.ts';
import type { StateDelta } from '../state/delta.ts';
import {
  CHAIN_ID,
  CURRENT_FMD,
  epochAt,
  HEIGHT,
  metadataOf,
  PARAMETERS,
  PREVIOUS_FMD,
  type Slot,
} from '../state/slots.ts';
import { MAX_CLUE_PRECISION } from './clues.ts';
import { parseUnit, STAKING_ASSET_ID } from './denoms.ts';
import { FROM_GENESIS, mintNote } from './notes.ts';
import { commissionBps, identityOf, initStaking } from './staking.ts';

/** The commitment tree has this many places in a block, and in an epoch. */
const TIER_SIZE = 65_536;

function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`${place}: ${messageOf(cause)}`, { cause });
  }
}

function canonicalPrices(prices: GasPrices | undefined): PartialMessage<GasPrices> {
  const inner = prices?.assetId ? assetIdBytes(prices.assetId) : STAKING_ASSET_ID;
  return { ...prices, assetId: equalBytes(inner, STAKING_ASSET_ID) ? undefined : { inner } };
}

const canonicalFees = ({ fixedGasPrices, fixedAltGasPrices }: FeeParameters): PartialMessage<FeeParameters> => ({
  fixedGasPrices: canonicalPrices(fixedGasPrices),
  fixedAltGasPrices: fixedAltGasPrices.map(canonicalPrices),
});

function writeParameters(state: StateDelta, genesis: GenesisContent): void {
  const write = <T>(slot: Slot<unknown, T>, value: T | undefined, path: string): void => {
    demand(value, `${path} is missing.`);
    slot.write(state, value);
  };
  const fees = genesis.feeContent?.feeParams;
  write(PARAMETERS.feeParams, fees && within('feeContent', () => canonicalFees(fees)), 'feeContent.feeParams');
  write(PARAMETERS.auctionParams, genesis.auctionContent?.params, 'auctionContent.params');
  write(
    PARAMETERS.communityPoolParams,
    genesis.communityPoolContent?.communityPoolParams,
    'communityPoolContent.communityPoolParams',
  );
  write(PARAMETERS.dexParams, genesis.dexContent?.dexParams, 'dexContent.dexParams');
  write(
    PARAMETERS.distributionsParams,
    genesis.distributionsContent?.distributionsParams,
    'distributionsContent.distributionsParams',
  );
  write(PARAMETERS.fundingParams, genesis.fundingContent?.fundingParams, 'fundingContent.fundingParams');
  write(PARAMETERS.governanceParams, genesis.governanceContent?.governanceParams, 'governanceContent.governanceParams');
  write(PARAMETERS.ibcParams, genesis.ibcContent?.ibcParams, 'ibcContent.ibcParams');
  write(PARAMETERS.sctParams, genesis.sctContent?.sctParams, 'sctContent.sctParams');
  write(
    PARAMETERS.shieldedPoolParams,
    genesis.shieldedPoolContent?.shieldedPoolParams,
    'shieldedPoolContent.shieldedPoolParams',
  );
  write(PARAMETERS.stakeParams, genesis.stakeContent?.stakeParams, 'stakeContent.stakeParams');

  const { epochDuration } = PARAMETERS.sctParams.read(state);
  demand(epochDuration > 0n && epochDuration <= TIER_SIZE, `epochDuration must be from 1 to ${TIER_SIZE} blocks.`);
  const fmd = PARAMETERS.shieldedPoolParams.read(state).fmdMetaParams;
  demand(fmd?.fmdGracePeriodBlocks, 'fmdMetaParams.fmdGracePeriodBlocks must be at least 1.');
  demand(
    fmd.algorithm.case === 'fixedPrecisionBits' && fmd.algorithm.value <= MAX_CLUE_PRECISION,
    `fmdMetaParams needs fixedPrecisionBits, from 0 to ${MAX_CLUE_PRECISION}. The devnet has no sliding window.`,
  );
}

/** Mints the note, and gives its worth in base units. */
function allocate(state: StateDelta, { address, amount, denom }: GenesisContent_Allocation): [string, bigint] {
  demand(denom, 'The denom is missing.');
  demand(fromAmount(amount) > 0n, 'The amount must be above zero.');
  const { metadata, assetId, scale } = parseUnit(denom);
  const { inner } = checkAddress(address);
  metadataOf(assetId).write(state, metadata);
  mintNote(state, { address: inner, assetId, amount: fromAmount(amount) * scale }, FROM_GENESIS);
  return [metadata.base, fromAmount(amount) * scale];
}

function checkValidator(validator: Validator): void {
  demand(validator.identityKey?.ik.length === 32, 'The identity key must be 32 bytes long.');
  demand(commissionBps(validator) <= 10_000, 'Its funding streams add up to more than 10,000 basis points.');
  for (const { recipient } of validator.fundingStreams) {
    if (recipient.case === 'toAddress') checkAddress(new Address({ altBech32m: recipient.value.address }));
  }
}

function writeGenesis(state: StateDelta, genesis: GenesisContent): void {
  demand(genesis.chainId, 'chainId is missing.');
  CHAIN_ID.write(state, genesis.chainId);
  writeParameters(state, genesis);
  HEIGHT.write(state, 0n);
  epochAt(0n).write(state, {});
  for (const fmd of [CURRENT_FMD, PREVIOUS_FMD]) fmd.write(state, { asOfBlockHeight: 1n });

  const allocations = genesis.shieldedPoolContent?.allocations ?? [];
  demand(allocations.length <= TIER_SIZE, `A block holds at most ${TIER_SIZE} allocations.`);
  const notes = allocations.map((allocation, at) => within(`allocations[${at}]`, () => allocate(state, allocation)));
  const supplyOf = (denom: string): bigint =>
    notes.reduce((sum, [base, amount]) => (base === denom ? sum + amount : sum), 0n);

  const validators = genesis.stakeContent?.validators ?? [];
  validators.forEach((validator, at) => within(`validators[${at}]`, () => checkValidator(validator)));
  demand(
    validators.some(validator => supplyOf(`udelegation_${identityOf(validator)}`) > 0n),
    'It needs a validator, and an allocation of the udelegation_… token of that validator.',
  );
  initStaking(state, validators, supplyOf);
}

/** Writes the state of a `GenesisContent` in protobuf JSON, or throws an error that names what is wrong with it. */
export const initChain = (state: StateDelta, genesis: JsonValue): void =>
  within('The genesis is not valid', () => writeGenesis(state, GenesisContent.fromJson(genesis)));
