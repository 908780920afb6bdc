// The chain's parameters as a whole, which the genesis sets and governance changes.
import { assetIdBytes } from '@gloam/crypto-wasm';
import { equalBytes } from '@noble/curves/utils.js';
import { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { parseRatio } from './tally.ts';
import type { StateDelta } from '../state/delta.ts';
import { CHAIN_ID, PARAMETERS, type Slot } from '../state/slots.ts';
import type { StateRead } from '../state/store.ts';
import { ensure } from '../core/rejection.ts';
import { MAX_CLUE_PRECISION } from '../core/clues.ts';
import { STAKING_ASSET_ID } from '../core/denoms.ts';

type Component = keyof typeof PARAMETERS;
export type Parameters = Required<Pick<AppParameters, Component>>;

const COMPONENTS = Object.keys(PARAMETERS) as Component[];

export const appParameters = (state: StateRead): AppParameters =>
  new AppParameters({
    chainId: CHAIN_ID.read(state),
    ...Object.fromEntries(COMPONENTS.map(name => [name, PARAMETERS[name].read(state)])),
  });

/** In canonical form, the staking token's gas prices have no asset id. */
function canonicalPrices(prices: GasPrices | undefined): GasPrices {
  const inner = prices?.assetId ? assetIdBytes(prices.assetId) : STAKING_ASSET_ID;
  return new GasPrices({ ...prices, assetId: equalBytes(inner, STAKING_ASSET_ID) ? undefined : { inner } });
}

/** Returns a copy in canonical form. Throws if a part is missing, or has a value that would halt the chain later. */
export function completeParameters(given: AppParameters): Parameters {
  for (const name of COMPONENTS) ensure(given[name], `${name} is missing.`);
  const parameters = given.clone() as Parameters;
  const { feeParams, dexParams, governanceParams, stakeParams, shieldedPoolParams } = parameters;
  feeParams.fixedGasPrices = canonicalPrices(feeParams.fixedGasPrices);
  feeParams.fixedAltGasPrices = feeParams.fixedAltGasPrices.map(canonicalPrices);
  dexParams.fixedCandidates = dexParams.fixedCandidates.map(id => new AssetId({ inner: assetIdBytes(id) }));
  // These are called only to throw on a malformed ratio.
  parseRatio(governanceParams.proposalValidQuorum);
  parseRatio(governanceParams.proposalPassThreshold);
  parseRatio(governanceParams.proposalSlashThreshold);
  const fmd = shieldedPoolParams.fmdMetaParams;
  ensure(fmd?.fmdGracePeriodBlocks, 'fmdMetaParams.fmdGracePeriodBlocks must be at least 1.');
  ensure(
    fmd.algorithm.case === 'fixedPrecisionBits' && fmd.algorithm.value <= MAX_CLUE_PRECISION,
    `fmdMetaParams needs fixedPrecisionBits, from 0 to ${MAX_CLUE_PRECISION}. The devnet has no sliding window.`,
  );
  ensure(stakeParams.minValidatorStake, 'missing min_validator_stake');
  ensure(governanceParams.proposalDepositAmount, 'missing proposal_deposit_amount');
  return parameters;
}

export function writeParameters(state: StateDelta, parameters: Parameters): void {
  for (const name of COMPONENTS) (PARAMETERS[name] as Slot<unknown>).write(state, parameters[name]);
}
