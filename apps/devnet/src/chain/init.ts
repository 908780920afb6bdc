// From genesis content to the state of block 0. Whatever would stop the chain later is refused here.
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

function parametersOf(genesis: GenesisContent): Parameters {
  const at = <T>(value: T | undefined, path: string): T => {
    demand(value, `${path} is missing.`);
    return value;
  };
  const parameters = completeParameters(
    new AppParameters({
      auctionParams: at(genesis.auctionContent?.params, 'auctionContent.params'),
      communityPoolParams: at(
        genesis.communityPoolContent?.communityPoolParams,
        'communityPoolContent.communityPoolParams',
      ),
      dexParams: at(genesis.dexContent?.dexParams, 'dexContent.dexParams'),
      distributionsParams: at(
        genesis.distributionsContent?.distributionsParams,
        'distributionsContent.distributionsParams',
      ),
      feeParams: at(genesis.feeContent?.feeParams, 'feeContent.feeParams'),
      fundingParams: at(genesis.fundingContent?.fundingParams, 'fundingContent.fundingParams'),
      governanceParams: at(genesis.governanceContent?.governanceParams, 'governanceContent.governanceParams'),
      ibcParams: at(genesis.ibcContent?.ibcParams, 'ibcContent.ibcParams'),
      sctParams: at(genesis.sctContent?.sctParams, 'sctContent.sctParams'),
      shieldedPoolParams: at(genesis.shieldedPoolContent?.shieldedPoolParams, 'shieldedPoolContent.shieldedPoolParams'),
      stakeParams: at(genesis.stakeContent?.stakeParams, 'stakeContent.stakeParams'),
    }),
  );
  const { epochDuration } = parameters.sctParams;
  demand(epochDuration > 0n && epochDuration <= TIER_SIZE, `epochDuration must be from 1 to ${TIER_SIZE} blocks.`);
  const { signedBlocksWindowLen, missedBlocksMaximum, slashingPenaltyDowntime } = parameters.stakeParams;
  demand(
    signedBlocksWindowLen > 0n && missedBlocksMaximum > 0n,
    'signedBlocksWindowLen and missedBlocksMaximum must be at least 1.',
  );
  demand(slashingPenaltyDowntime <= RATE_SCALE, `slashingPenaltyDowntime must be at most ${RATE_SCALE}.`);
  return parameters;
}

/** Mints the note, and gives its worth in base units. */
function allocate(state: StateDelta, { address, amount, denom }: GenesisContent_Allocation): [string, bigint] {
  demand(denom, 'The denom is missing.');
  demand(fromAmount(amount) > 0n, 'The amount must be above zero.');
  const { metadata, assetId, scale } = parseUnit(denom);
  const { inner } = checkAddress(address);
  registerDenom(state, denom);
  mintNote(state, { address: inner, assetId, amount: fromAmount(amount) * scale }, FROM_GENESIS);
  return [metadata.base, fromAmount(amount) * scale];
}

function writeGenesis(state: StateDelta, genesis: GenesisContent): void {
  demand(genesis.chainId, 'chainId is missing.');
  CHAIN_ID.write(state, genesis.chainId);
  writeParameters(state, parametersOf(genesis));
  HEIGHT.write(state, 0n);
  epochAt(0n).write(state, {});
  for (const fmd of [CURRENT_FMD, PREVIOUS_FMD]) fmd.write(state, { asOfBlockHeight: 1n });

  const allocations = genesis.shieldedPoolContent?.allocations ?? [];
  demand(allocations.length <= TIER_SIZE, `A block holds at most ${TIER_SIZE} allocations.`);
  const notes = allocations.map((allocation, at) => within(`allocations[${at}]`, () => allocate(state, allocation)));
  const supplyOf = (denom: string): bigint =>
    notes.reduce((sum, [base, amount]) => (base === denom ? sum + amount : sum), 0n);

  const validators = genesis.stakeContent?.validators ?? [];
  const identities = validators.map((validator, at) => within(`validators[${at}]`, () => readValidator(validator)));
  demand(
    identities.some(identity => supplyOf(delegationDenom(identity)) > 0n),
    'It needs a validator, and an allocation of the udelegation_… token of that validator.',
  );
  initStaking(state, validators, supplyOf);
  NEXT_PROPOSAL_ID.write(state, 0n);

  const { initialBalance } = genesis.communityPoolContent!;
  demand(initialBalance, 'communityPoolContent.initialBalance is missing.');
  const { asset, amount } = within('communityPoolContent.initialBalance', () => readValue(initialBalance));
  changePoolBalance(state, asset, amount);
}

/** Writes the state of a `GenesisContent` in protobuf JSON, or throws an error that names what is wrong with it. */
export const initChain = (state: StateDelta, genesis: JsonValue): void =>
  within('The genesis is not valid', () => writeGenesis(state, GenesisContent.fromJson(genesis)));
