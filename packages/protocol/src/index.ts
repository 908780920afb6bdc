export { canonicalAddress, formatAddress, parseAddress } from './address.ts';
export { formatAmount, fromAmount, MAX_AMOUNT, toAmount } from './amount.ts';
export {
  assetKey,
  canonicalAssetId,
  feeAssetOf,
  formatValue,
  isMoney,
  isReceipt,
  isUnnamed,
  type MetadataLookup,
  metadataOfDenom,
  type Quantity,
  quantityOf,
  STAKING_TOKEN,
  STAKING_TOKEN_ID,
  unitOf,
  withSymbol,
} from './assets.ts';
export { auctionIdOf } from './auction-id.ts';
export { parseBirthday } from './birthday.ts';
export { type BlockTime, CHECKS, heightToCheck, placeOf, split, timeAt, type TimeSample } from './block-times.ts';
export { displayName, displayText } from './display-text.ts';
export { byteSize, duration } from './duration.ts';
export { type ErrorCode, GloamError, ifValid, type Reason } from './errors.ts';
export { findPhrase } from './find-phrase.ts';
export { addGas, baseFee, gasOf, ORDINARY_GAS, OUTPUT_GAS, SPEND_GAS, tierFee } from './gas.ts';
export { dataHash, headerHash, merkleRoot, voteBytes } from './light-client/hashes.ts';
export {
  addressOf,
  inOrder,
  powerOf,
  validatorsHash,
  type ConsensusValidator,
  validatorSetOf,
} from './light-client/validators.ts';
export {
  type HeaderValidity,
  type SignedBlock,
  signersOf,
  timeOf,
  verifyHeader,
  hasTrustedThird,
} from './light-client/verify.ts';
export { createListeners, type Listeners } from './listeners.ts';
export { formatLogEntry, logError, type LogEntry, logEvent, logFailure, sendLogTo } from './log.ts';
export { quoteInput, type Ratio } from './math/fee-ratio.ts';
export * as fixedPoint from './math/fixed-point.ts';
export {
  add,
  applyToAmount,
  type Fixed,
  fixedFromBytes,
  multiply,
  ONE,
  ratio,
  roundDown,
  subtract,
  toFixed,
  ZERO,
} from './math/fixed-point.ts';
export * as stakeRates from './math/stake-rates.ts';
export {
  applyPenalty,
  compoundPenalties,
  delegationAmount,
  penaltyOf,
  RATE_SCALE,
  unbondedAmount,
  votingPower,
} from './math/stake-rates.ts';
export * as trading from './math/trading-function.ts';
export {
  effectivePrice,
  fill,
  fillOutput,
  flip,
  flipReserves,
  type Reserves,
  type TradingFunction,
  tradingFunctionOf,
} from './math/trading-function.ts';
export { type NodeAddress, parseNodeAddress, type TypedNode } from './node-address.ts';
export { decimalMark, formatWhole, writeNumbersFor } from './numbers.ts';
export { type ListOptions, type Payee, type PayeeList, readPayees } from './payees/list.ts';
export { checkListSize, textOfList } from './payees/rows.ts';
export { formatPaymentLink, parsePaymentLink } from './payment-link.ts';
export { generatePhrase, parsePhrase, splitPhrase } from './phrase.ts';
export { positionDenom, positionIdOf } from './position-id.ts';
export { percent, roundEstimate, showRoughly, showShort, signed } from './rounding.ts';
export { decodeText } from './saved-text.ts';
export { refuseSecrets } from './secrets.ts';
export { appHashOfProof } from './state-proof/membership.ts';
export { CHOICES, type Tally, tallyOf } from './tally.ts';
export { treeFromBytes, treeToBytes } from './tree/bytes.ts';
export { decodeFrontier, encodeFrontier } from './tree/frontier.ts';
export { BLOCK, COMMITMENT, EPOCH, isFieldElement, ONE_HASH, TOP, widthAt, ZERO_HASH } from './tree/nodes.ts';
export {
  createTree,
  endBlock,
  endedRootOf,
  endEpoch,
  forget,
  insert,
  insertBlock,
  insertEmptyBlocks,
  positionOf,
  rootOf,
  type Tree,
  witness,
} from './tree/tree.ts';
export { parseTypedAmount, readingsOf, typeAmount } from './typed-amount.ts';
export { fold, plainDigits, wholeNumberIn } from './typed-text.ts';
export { formatViewingKey, parseTypedViewingKey } from './typed-viewing-key.ts';
export { findUnknownField } from './unknown-fields.ts';
export { counted, list, netOf } from './values.ts';
export { nullifiersIn, transactionId, type ViewContext, viewTransaction } from './view/transaction.ts';
export { backoff, createNotifier, markHandled, sleep, untilAborted } from './waiting.ts';
