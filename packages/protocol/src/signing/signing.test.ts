import { fullViewingKeyOf, parseViewingKey, signPlan, walletIdOf } from '@gloam/crypto-wasm';
import { UR, URDecoder, UREncoder } from '@ngraveio/bc-ur';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { GloamError } from '../errors.ts';
import { generatePhrase } from '../phrase.ts';
import { planTransaction } from '../plan/planner.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { formatViewingKey } from '../typed-viewing-key.ts';
import { formatReply, formatRequest, messageIn, parseReply, parseRequest } from './offline-format.ts';
import { formatPairing, parsePairing } from './pairing.ts';
import { reviewOffline } from './review-offline.ts';
import { authorizationOf, checkSignatures } from './signatures.ts';
import { fvk as key, noteOf, pay, PHRASE, requestOf, stateWith } from '../test-support/wallet.ts';

const somePayment = () =>
  planTransaction(
    requestOf({ outputs: [pay(2_000_000)] }),
    stateWith([noteOf(5_000_000)], { chainId: 'test', randomBytes: undefined }),
  );
const plan = somePayment();
const authorization = await signPlan(PHRASE, plan);
const request = formatRequest({ plan, denominations: ['ugm'], effectHash: authorization.effectHash.inner });

it("lays a request and a reply out as Zigner's are", () => {
  const hash = bytesToHex(authorization.effectHash.inner);
  const bytes = plan.toBinary();
  const length = bytesToHex(numberToBytesLE(bytes.length, 4));
  const randomizer = bytesToHex(plan.actions[0].action.value.randomizer);
  expect(request).toBe(
    `530310 04 74657374 01 03 75676d ${length} ${bytesToHex(bytes)} ${hash} 0100 ${randomizer} 0000 0000`.replaceAll(
      ' ',
      '',
    ),
  );
  expect(formatReply(authorization)).toBe(`${hash}0100${bytesToHex(authorization.spendAuths[0].inner)}00000000`);
});

it('reads each however it was carried', () => {
  const carried = text => [
    `"${text.toUpperCase().replace(/.{76}/g, '$&\r\n')}"\n`,
    messageIn(hexToBytes(text)),
    messageIn(Buffer.from(`\ufeff${text}\r\n`, 'utf16le')),
  ];
  for (const text of carried(request)) expect(parseRequest(text)).toMatchObject({ plan, denominations: ['ugm'] });
  for (const text of carried(formatReply(authorization))) expect(parseReply(text)).toEqual(authorization);
});

it('names what is wrong with one', () => {
  expect(() => parseReply(request)).toThrow('This is the request');
  expect(() => parseRequest(formatReply(authorization))).toThrow('not a request');
  expect(() => parseRequest(request.slice(0, -9))).toThrow('cut off');
  expect(() => parseRequest(`${request}00`)).toThrow('more after its end');
  expect(() => parseRequest(`${request.slice(0, -72)}${'0'.repeat(72)}`)).toThrow('altered');
  expect(() => parseReply('0'.repeat(2 ** 20 + 1))).toThrow('1 MiB');
});

it('takes the signatures of a plan, and no reply with a bit changed', async () => {
  await checkSignatures(plan, key, authorization);
  const bytes = hexToBytes(formatReply(authorization));
  const flipped = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(7), async (at, bit) => {
    const reply = bytesToHex(bytes.with(at, bytes[at] ^ (1 << bit)));
    await expect(async () => checkSignatures(plan, key, parseReply(reply))).rejects.toBeInstanceOf(GloamError);
  });
  await fc.assert(flipped, { numRuns: 40 });
  await expect(checkSignatures(somePayment(), key, authorization)).rejects.toThrow('another transaction');
  await expect(checkSignatures(plan, key, authorizationOf(authorization.effectHash.inner, []))).rejects.toThrow(
    '0 signatures where 1',
  );
});

it("writes and reads a pairing code as another library's Uniform Resource", () => {
  const account = Buffer.from(formatViewingKey(key.inner)).toString('hex');
  const cbor = `a2015820${bytesToHex(walletIdOf(parseViewingKey(key)))}0281d9c096a2017884${account}0200`;
  expect(URDecoder.decode(formatPairing(key)).cbor.toString('hex')).toBe(cbor);
  const named = `${cbor.replace('d9c096a2', 'd9c096a3')}036141`;
  const code = UREncoder.encodeSinglePart(new UR(Buffer.from(named, 'hex'), 'penumbra-accounts'));
  expect(parsePairing(` ${code.toUpperCase()}\n`)).toEqual(key);
  expect(() => parsePairing(code.slice(0, -4))).toThrow('cut off');
  expect(() => parsePairing('ur:zcash-accounts/oyax')).toThrow('not for Penumbra');
});

it('reviews a plan from itself alone, and refuses one that burns money or is of another wallet', async () => {
  const review = (given, viewing = key) =>
    reviewOffline(given, parseViewingKey(viewing), assetCatalog({ labels: [] }).metadataOf);
  expect((await review(plan)).transfers[0]).toBe('Pay 2 UM to the recipient.');
  const burning = plan.clone();
  burning.actions[1].action.value.value.amount.lo -= 1n;
  await expect(review(burning)).rejects.toThrow('goes nowhere');
  await expect(async () => review(plan, await fullViewingKeyOf(generatePhrase()))).rejects.toThrow('address of a note');
});
