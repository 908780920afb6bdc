import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { PositionMetadata } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { OutputBody } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { MemoCiphertext } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedWallets } from '../../../test-support/vectors.ts';
import { deriveKey } from './blake.ts';
import { seal } from './cipher.ts';
import { loadOfficial } from './official/load.ts';
import { decryptMemo, decryptPositionMetadata, openOutput, unwrapMemoKey } from './payload-keys.ts';
import { actionsOf, alice, base64, bob, hex, recordedTransactions, seed, walletOf } from './test-support/viewing.ts';
import { addressAt } from './viewing-key.ts';

describe.skipIf(!haveVectors).each(recordedWallets())("the recorded chain's $name", wallet => {
  const transactions = recordedTransactions();
  const nullifiers = new Map(wallet.notes.map(note => [note.nullifier, note.commitment]));

  it('reads the memos that pcli read', async () => {
    const { key } = await walletOf(wallet.seedPhrase);
    for (const { id, memo } of wallet.transactions) {
      const transaction = transactions.find(candidate => hex(sha256(candidate.toBinary())) === id);
      const texts = actionsOf(transaction, 'output').flatMap(({ body }) => {
        const opened = openOutput(key, body);
        return opened ? [decryptMemo(unwrapMemoKey(opened.payloadKey, body), transaction.body.memo).text] : [];
      });
      expect([...new Set(texts)]).toEqual(memo === null ? [] : [memo]);
    }
  });

  it('opens every output of what it sent', async () => {
    const { key } = await walletOf(wallet.seedPhrase);
    for (const transaction of transactions) {
      const spends = actionsOf(transaction, 'spend');
      const spent = spends.map(({ body }) => nullifiers.get(base64(body.nullifier.inner)));
      for (const { body } of actionsOf(transaction, 'output')) {
        expect(openOutput(key, body)?.sentByUs ?? false).toBe(spent.some(Boolean));
      }
    }
  });
});

describe('a memo', () => {
  const memoKey = seed('memo');
  function memoOf(text) {
    const padded = new Uint8Array(512);
    padded.set(concatBytes(addressAt(alice.key, { account: 0 }).inner, Uint8Array.from(text)));
    return new MemoCiphertext({ inner: seal(memoKey, 'memo', padded) });
  }

  it('loses its padding and nothing else', () => {
    expect(decryptMemo(memoKey, memoOf([])).text).toBe('');
    expect(decryptMemo(memoKey, memoOf([0xef, 0xbb, 0xbf, 65, 0, 0xff, 32])).text).toBe('\ufeffA\0\ufffd ');
    expect(decryptMemo(memoKey, memoOf(Array(432).fill(65))).text).toBe('A'.repeat(432));
  });

  it('stays shut under another key', () => {
    expect(decryptMemo(seed('other'), memoOf([65]))).toBeUndefined();
  });
});

it('reads position metadata as the official module does', async () => {
  const official = await loadOfficial();
  const metadata = new PositionMetadata({ strategy: 3, identifier: 77 });
  const nonce = seed('nonce').slice(0, 24);
  const cipher = xchacha20poly1305(deriveKey('Penumbra_PosMeta', alice.key.ovk), nonce);
  const encrypted = concatBytes(nonce, cipher.encrypt(metadata.toBinary()));
  expect(PositionMetadata.fromBinary(official.decrypt_position_metadata(alice.fvk.toBinary(), encrypted))).toEqual(
    metadata,
  );
  expect(decryptPositionMetadata(alice.key, encrypted)).toEqual(metadata);
  expect(decryptPositionMetadata(bob.key, encrypted)).toBeUndefined();
});

it('opens nothing in an empty action', () => {
  expect(openOutput(alice.key, new OutputBody())).toBeUndefined();
  expect(openOutput(alice.key, new OutputBody({ notePayload: {} }))).toBeUndefined();
  expect(unwrapMemoKey(seed('key'), new OutputBody())).toBeUndefined();
  expect(decryptPositionMetadata(alice.key, new Uint8Array())).toBeUndefined();
});
