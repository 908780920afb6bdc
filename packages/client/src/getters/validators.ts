import type { ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { createGetter } from './create-getter.ts';

/** The validator of a delegation or unbonding token. */
export const getValidatorInfo = createGetter((view?: ValueView) => {
  const info = new ValidatorInfo();
  const isStaked = view?.valueView.case === 'knownAssetId' && view.valueView.value.extendedMetadata?.unpackTo(info);
  return isStaked ? info : undefined;
});

export const getValidator = createGetter((info?: ValidatorInfo) => info?.validator);

export const getIdentityKey = createGetter((info?: ValidatorInfo) => info?.validator?.identityKey);

export const getValidatorState = createGetter((info?: ValidatorInfo) => info?.status?.state?.state);

export const getVotingPower = createGetter((info?: ValidatorInfo) => info?.status?.votingPower);

/** The staking tokens that one delegation token is worth, times 10^8. */
export const getExchangeRate = createGetter((info?: ValidatorInfo) => info?.rateData?.validatorExchangeRate);

/** The share of rewards that the validator's funding streams take together, in basis points. */
export const getCommissionBps = createGetter((info?: ValidatorInfo) =>
  info?.validator?.fundingStreams.reduce((sum, { recipient }) => sum + (recipient.value?.rateBps ?? 0), 0),
);
