// Builds the state of block 0 from the genesis, and rejects any genesis that would halt the chain later.
import type { JsonValue } from '@bufbuild/protobuf';
import { checkAddress } from '@gloam/crypto-wasm';
import { fromAmount, RATE_SCALE } from '@gloam/protocol';
import { AppParameters, GenesisContent } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import type { GenesisContent_Allocation } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { changePoolBalance } from '../community-pool/balances.ts';
import { NEXT_PROPOSAL_ID } from '../governance/slots.ts';
import { messageOf } from '../message-of.ts';
import { readValidator } from '../stake/definition.ts';
import { initStaking } from '../stake/lifecycle.ts';
import { delegationDenom } from '../stake/validators.ts';
import type { StateDelta } from '../state/delta.ts';
import { CHAIN_ID, CURRENT_FMD, epochAt, HEIGHT, PREVIOUS_FMD } from '../state/slots.ts';
import { readValue } from '../core/balance.ts';
import { parseUnit, registerDenom } from '../core/denoms.ts';
import { FROM_GENESIS, mintNote } from '../core/notes.ts';
import { completeParameters, type Parameters, writeParameters } from '../governance/chain-parameters.ts';

/** The commitment tree holds at most this many commitments per block, and this many blocks per epoch. */
const TIER_SIZE = 65_536;

function assertThat(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

function withErrorPrefix<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`${place}: ${messageOf(cause)}`, { cause });
  }
}

function parametersOf(genesis: GenesisContent): Parameters {
  const required = <T>(value: T | undefined, path: string): T => {
    assertThat(value, `${path} is missing.`);
    return value;
  };
  const parameters = completeParameters(
    new AppParameters({
      auctionParams: required(genesis.auctionContent?.params, 'auctionContent.params'),
      communityPoolParams: required(
        genesis.communityPoolContent?.communityPoolParams,
        'communityPoolContent.communityPoolParams',
      ),
      dexParams: required(genesis.dexContent?.dexParams, 'dexContent.dexParams'),
      distributionsParams: required(
        genesis.distributionsContent?.distributionsParams,
        'distributionsContent.distributionsParams',
      ),
      feeParams: required(genesis.feeContent?.feeParams, 'feeContent.feeParams'),
      fundingParams: required(genesis.fundingContent?.fundingParams, 'fundingContent.fundingParams'),
      governanceParams: required(genesis.governanceContent?.governanceParams, 'governanceContent.governanceParams'),
      ibcParams: required(genesis.ibcContent?.ibcParams, 'ibcContent.ibcParams'),
      sctParams: required(genesis.sctContent?.sctParams, 'sctContent.sctParams'),
      shieldedPoolParams: required(
        genesis.shieldedPoolContent?.shieldedPoolParams,
        'shieldedPoolContent.shieldedPoolParams',
      ),
      stakeParams: required(genesis.stakeContent?.stakeParams, 'stakeContent.stakeParams'),
    }),
  );
  const { epochDuration } = parameters.sctParams;
  assertThat(epochDuration > 0n && epochDuration <= TIER_SIZE, `epochDuration must be from 1 to ${TIER_SIZE} blocks.`);
  const { signedBlocksWindowLen, missedBlocksMaximum, slashingPenaltyDowntime } = parameters.stakeParams;
  assertThat(
    signedBlocksWindowLen > 0n && missedBlocksMaximum > 0n,
    'signedBlocksWindowLen and missedBlocksMaximum must be at least 1.',
  );
  assertThat(slashingPenaltyDowntime <= RATE_SCALE, `slashingPenaltyDowntime must be at most ${RATE_SCALE}.`);
  return parameters;
}

/** Mints the note, and returns its base denomination and its amount in base units. */
function allocate(state: StateDelta, { address, amount, denom }: GenesisContent_Allocation): [string, bigint] {
  assertThat(denom, 'The denom is missing.');
  assertThat(fromAmount(amount) > 0n, 'The amount must be above zero.');
  const { metadata, assetId, scale } = parseUnit(denom);
  const { inner } = checkAddress(address);
  registerDenom(state, denom);
  mintNote(state, { address: inner, assetId, amount: fromAmount(amount) * scale }, FROM_GENESIS);
  return [metadata.base, fromAmount(amount) * scale];
}

function writeGenesis(state: StateDelta, genesis: GenesisContent): void {
  assertThat(genesis.chainId, 'chainId is missing.');
  CHAIN_ID.write(state, genesis.chainId);
  writeParameters(state, parametersOf(genesis));
  HEIGHT.write(state, 0n);
  epochAt(0n).write(state, {});
  for (const fmd of [CURRENT_FMD, PREVIOUS_FMD]) fmd.write(state, { asOfBlockHeight: 1n });

  const allocations = genesis.shieldedPoolContent?.allocations ?? [];
  assertThat(allocations.length <= TIER_SIZE, `A block holds at most ${TIER_SIZE} allocations.`);
  const notes = allocations.map((allocation, at) =>
    withErrorPrefix(`allocations[${at}]`, () => allocate(state, allocation)),
  );
  const supplyOf = (denom: string): bigint =>
    notes.reduce((sum, [base, amount]) => (base === denom ? sum + amount : sum), 0n);

  const validators = genesis.stakeContent?.validators ?? [];
  const identities = validators.map((validator, at) =>
    withErrorPrefix(`validators[${at}]`, () => readValidator(validator)),
  );
  assertThat(
    identities.some(identity => supplyOf(delegationDenom(identity)) > 0n),
    'It needs a validator, and an allocation of the udelegation_… token of that validator.',
  );
  initStaking(state, validators, supplyOf);
  NEXT_PROPOSAL_ID.write(state, 0n);

  const { initialBalance } = genesis.communityPoolContent!;
  assertThat(initialBalance, 'communityPoolContent.initialBalance is missing.');
  const { asset, amount } = withErrorPrefix('communityPoolContent.initialBalance', () => readValue(initialBalance));
  changePoolBalance(state, asset, amount);
}

/** Writes the state of a `GenesisContent` in protobuf JSON, or throws an error that names what is wrong with it. */
export const initChain = (state: StateDelta, genesis: JsonValue): void =>
  withErrorPrefix('The genesis is not valid', () => writeGenesis(state, GenesisContent.fromJson(genesis)));
