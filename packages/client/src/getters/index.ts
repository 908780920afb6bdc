export { getAccount, getAddress, getAddressIndex } from './addresses.ts';
export { createGetter, GetterMissingValueError, type Getter } from './create-getter.ts';
export { getClaimTransactionId, getSwapInput, getSwapOutput, getSwapUnfilled } from './swaps.ts';
export {
  getActionViews,
  getFee,
  getMemoText,
  getReturnAddress,
  getSwapView,
  getTransactionView,
} from './transactions.ts';
export {
  getCommissionBps,
  getExchangeRate,
  getIdentityKey,
  getValidator,
  getValidatorInfo,
  getValidatorState,
  getVotingPower,
} from './validators.ts';
export {
  getAccountAddress,
  getAmount,
  getAssetId,
  getBalanceView,
  getBaseUnits,
  getDisplayExponent,
  getEquivalentValues,
  getMetadata,
  getSymbol,
} from './values.ts';
