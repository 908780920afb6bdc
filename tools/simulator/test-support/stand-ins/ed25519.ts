// The devnet's validator signs with OpenSSL, which gives the same bytes. The wallet verifies them as it always does.
import { createPrivateKey, sign } from 'node:crypto';
import { ed25519 as real } from '@noble/curves/ed25519.js';
import { memoized, textOf } from './memo.ts';

const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

const keyOf = memoized(
  secret => createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, secret]), format: 'der', type: 'pkcs8' }),
  textOf,
);

export const ed25519 = { ...real, sign: (message, secret) => new Uint8Array(sign(null, message, keyOf(secret))) };
