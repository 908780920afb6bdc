// The user's keys and the payees', and signatures made with the fast kernel.
import {
  addressAt,
  BASEPOINT,
  effectHashOf,
  expand,
  fieldBytes,
  Fr,
  hashToScalar,
  loadOfficial,
  multiply,
  parseViewingKey,
  reduceToFr,
} from '@gloam/crypto-wasm';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { authorizationOf, randomizersOf } from '@gloam/protocol/signing';
import { concatBytes, randomBytes } from '@noble/hashes/utils.js';
import { FullViewingKey, SpendKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { signing } from './stand-ins/signing.ts';

const official = await loadOfficial();
const viewingKeyOf = spendKey => FullViewingKey.fromBinary(official.get_full_viewing_key(spendKey));

export const PHRASE = TEST_ACCOUNTS[0].phrase;
export const OWN_ADDRESS = TEST_ACCOUNTS[0].address;

const spendKey = official.generate_spend_key(PHRASE);
export const FULL_VIEWING_KEY = viewingKeyOf(spendKey);
export const VIEWING_KEY = parseViewingKey(FULL_VIEWING_KEY);
export const SIGNING_KEY = reduceToFr(
  expand('Penumbra_ExpndSd', Uint8Array.of(0), SpendKey.fromBinary(spendKey).inner),
);

const payeeKey = parseViewingKey(viewingKeyOf(official.generate_spend_key(TEST_ACCOUNTS[1].phrase)));
export const PAYEES = Array.from({ length: 16 }, (_, account) => addressAt(payeeKey, { account }));

function sign(effectHash, randomizer) {
  const secret = Fr.add(SIGNING_KEY, reduceToFr(randomizer));
  const nonce = reduceToFr(randomBytes(64));
  const commitment = multiply(BASEPOINT, nonce);
  const challenge = hashToScalar(commitment, multiply(BASEPOINT, secret), effectHash);
  return concatBytes(commitment, fieldBytes(Fr.add(nonce, Fr.mul(challenge, secret))));
}

/** Real signatures, which the devnet verifies. The official module takes several times as long to make them. */
export async function authorize(plan) {
  const effectHash = await effectHashOf(plan, FULL_VIEWING_KEY);
  const signatures = randomizersOf(plan).map(list => list.map(randomizer => sign(effectHash, randomizer)));
  return authorizationOf(effectHash, signatures);
}

Object.assign(signing, { authorize, fullViewingKey: FULL_VIEWING_KEY });
