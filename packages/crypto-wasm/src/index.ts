export { addressBytes, addressParts, checkAddress, joinAddress } from './address.ts';
export { assetIdBytes, assetIdOf } from './asset-id.ts';
export { expand } from './blake.ts';
export {
  basepoint,
  decode,
  type Element,
  encode,
  encodeToCurve,
  equals,
  identity,
  multiplyVariableTime,
} from './decaf377.ts';
export { effectHashOf } from './effect-hash/effect-hash.ts';
export { domainSeparator, fieldBytes, Fq, Fr, parseFq, reduceToFq, reduceToFr } from './fields.ts';
export { frost, identifierOf, jointKeyOf } from './frost.ts';
export { BASEPOINT, isElement, mapToGroup, multiply } from './group.ts';
export { decryptNote, encryptNote, noteCommitment, nullifierOf } from './note.ts';
export { assembleTransaction } from './official/assemble.ts';
export { loadOfficial } from './official/load.ts';
export { fullViewingKeyOf, signPlan } from './official/spend-key.ts';
export { decryptMemo, decryptPositionMetadata, openOutput, unwrapMemoKey } from './payload-keys.ts';
export { hashTreeLeaves, hashTreeNodes, poseidon } from './poseidon.ts';
export { hashToScalar, randomizedKey, verifySignature } from './spend-signature.ts';
export { decryptSwap, openSwap, swapCommitment, swapOutputNotes, swapPayloadKey } from './swap.ts';
export { signAsValidator } from './validator-signature.ts';
export {
  addressAt,
  addressIndexOf,
  parseViewingKey,
  receivesAt,
  transparentAddress,
  type ViewingKey,
  walletIdOf,
} from './viewing-key.ts';
