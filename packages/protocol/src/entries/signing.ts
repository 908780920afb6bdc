export { denominationsIn } from '../signing/denominations.ts';
export { checkLedgerSigns, LEDGER } from '../signing/ledger-limits.ts';
export {
  checkMessageLength,
  formatReply,
  formatRequest,
  messageIn,
  parseReply,
  parseRequest,
} from '../signing/offline-format.ts';
export { formatPairing, parsePairing } from '../signing/pairing.ts';
export { reviewOffline, UNCHECKED } from '../signing/review-offline.ts';
export { authorizationOf, checkSignatures, NO_VALIDATOR_SIGNATURE, randomizersOf } from '../signing/signatures.ts';
export { limitsOfSigner, type SignerLimits } from '../signing/signer-limits.ts';
export { commitNonces, type Nonces, signShares, type Signable } from '../threshold/co-sign.ts';
export { NOTHING_GATHERED, roundOf, signaturesFrom, takeAnswer } from '../threshold/coordinate.ts';
export {
  firstMessageOf,
  sendersByRound,
  type KeyGeneration,
  ownNameIn,
  secondMessageOf,
  shareFrom,
  startKeyGeneration,
  takeKeyMessage,
} from '../threshold/make-key.ts';
export { formatMessage, parseAnyMessage, parseMessage, refuseMessage, wrongKind } from '../threshold/messages.ts';
export { checkShare, memberName, membersOf, ownKeyOf, parsePcliConfig, type Share } from '../threshold/share.ts';
