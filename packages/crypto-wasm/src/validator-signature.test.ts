import { expect, it } from 'vitest';
import { expand } from './blake.ts';
import { basepoint, decode, equals, multiplyVariableTime } from './decaf377.ts';
import { reduceToFr } from './fields.ts';
import { fullViewingKeyOf } from './official/spend-key.ts';
import { signAsValidator } from './validator-signature.ts';

const PHRASE = `${'abandon '.repeat(11)}about`;

function verifies(publicKey, message, signature) {
  const commitment = signature.subarray(0, 32);
  const response = reduceToFr(signature.subarray(32));
  const challenge = reduceToFr(expand('decaf377-rdsa---', Buffer.concat([commitment, publicKey, message])));
  const expected = decode(commitment).add(multiplyVariableTime(decode(publicKey), challenge));
  return equals(multiplyVariableTime(basepoint, response), expected);
}

it("signs under the key that is in the official module's viewing key, with a new nonce each time", async () => {
  const publicKey = (await fullViewingKeyOf(PHRASE)).inner.subarray(0, 32);
  const message = Buffer.from('a validator definition');
  const first = await signAsValidator(PHRASE, message);
  const second = await signAsValidator(PHRASE, message);
  expect(verifies(publicKey, message, first)).toBe(true);
  expect(verifies(publicKey, Buffer.from('another'), first)).toBe(false);
  expect(second.subarray(0, 32)).not.toEqual(first.subarray(0, 32));
});

it('will not sign anything as long as an effect hash', () => {
  expect(() => signAsValidator(PHRASE, new Uint8Array(64))).toThrow('could pass for a transaction');
});
