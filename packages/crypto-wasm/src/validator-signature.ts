// A validator signs its definition and its votes directly with the spend authorization key. The official module signs
// only transaction plans, so this is the one use of the spend key outside it. It follows decaf377-rdsa's `sign`.
import { concatBytes, randomBytes } from '@noble/hashes/utils.js';
import { SpendKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { expand } from './blake.ts';
import { basepoint, encode } from './decaf377.ts';
import { fieldBytes, Fr, reduceToFr } from './fields.ts';
import { withSpendKey } from './official/spend-key.ts';
import { hashToScalar } from './spend-signature.ts';

const EFFECT_HASH_BYTES = 64;

/** The 64 bytes of a `SpendAuthSignature` under the wallet's identity key, which is also its governance key. */
export function signAsValidator(phrase: string, message: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  // A spend with a zero randomizer is authorized by this same key, so signing a message of an effect hash's length
  // could authorize a transaction.
  if (message.length === EFFECT_HASH_BYTES) throw new RangeError('This message could pass for a transaction.');
  return withSpendKey(phrase, (_official, spendKey) => {
    const seed = SpendKey.fromBinary(spendKey).inner;
    const secret = reduceToFr(expand('Penumbra_ExpndSd', Uint8Array.of(0), seed));
    seed.fill(0);
    // `multiply` does the same group operations whatever the scalar, unlike `multiplyVariableTime`.
    const publicKey = encode(basepoint.multiply(secret));
    const nonce = hashToScalar(fieldBytes(secret), randomBytes(48), publicKey, message);
    const commitment = encode(basepoint.multiply(nonce));
    const response = Fr.add(nonce, Fr.mul(hashToScalar(commitment, publicKey, message), secret));
    return new Uint8Array(concatBytes(commitment, fieldBytes(response)));
  });
}
