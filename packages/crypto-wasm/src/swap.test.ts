import {
  BatchSwapOutputData,
  SwapPayload,
  SwapPlaintext,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedWallets } from '../../../test-support/vectors.ts';
import { amountOf, integerOf } from './amount-bytes.ts';
import { assetIdOf } from './asset-id.ts';
import { seal } from './cipher.ts';
import { noteCommitment } from './note.ts';
import { decryptSwap, encryptSwap, swapCommitment, swapOutputNotes, swapPayloadKey } from './swap.ts';
import {
  actionsOf,
  alice,
  base64,
  bob,
  payloadsOf,
  recordedBlocks,
  recordedTransactions,
  seed,
  walletOf,
} from './test-support/viewing.ts';
import { addressAt } from './viewing-key.ts';

const swapFor = ({ key }, fields) =>
  new SwapPlaintext({
    tradingPair: { asset1: { inner: assetIdOf('ugm') }, asset2: { inner: assetIdOf('upenumbra') } },
    delta1I: amountOf(1n),
    delta2I: amountOf(0n),
    claimFee: { amount: amountOf(5n) },
    claimAddress: addressAt(key, { account: 1 }),
    rseed: seed('swap'),
    ...fields,
  });

describe('a swap', () => {
  it('opens for its maker alone, with a claim fee in any asset', () => {
    for (const swap of [
      swapFor(alice),
      swapFor(alice, { claimFee: { amount: amountOf(5n), assetId: { inner: assetIdOf('ugm') } } }),
    ]) {
      expect(decryptSwap(alice.key, encryptSwap(alice.key, swap))).toEqual(swap);
      expect(decryptSwap(bob.key, encryptSwap(alice.key, swap))).toBeUndefined();
    }
  });

  it("is not the wallet's if another claims it, if it breaks its commitment, or if it is malformed", () => {
    const { commitment, encryptedSwap } = encryptSwap(alice.key, swapFor(alice));
    const sealed = byte => seal(swapPayloadKey(alice.key, commitment.inner), 'swap', new Uint8Array(256).fill(byte));
    const { asset1, asset2 } = swapFor(alice).tradingPair;
    for (const payload of [
      encryptSwap(alice.key, swapFor(bob)),
      encryptSwap(alice.key, swapFor(alice, { tradingPair: { asset1: asset2, asset2: asset1 } })),
      { commitment, encryptedSwap: sealed(0) },
      { commitment, encryptedSwap: sealed(255) },
      { commitment, encryptedSwap: encryptedSwap.slice(1) },
      { encryptedSwap },
    ]) {
      expect(decryptSwap(alice.key, new SwapPayload(payload))).toBeUndefined();
    }
  });

  it('rounds its share down before it multiplies, as the chain does', () => {
    const batch = new BatchSwapOutputData({ delta1: amountOf(3n), lambda2: amountOf(300n), unfilled1: amountOf(7n) });
    expect(swapOutputNotes(swapFor(alice), batch).map(note => integerOf(note.value.amount))).toEqual([2n, 99n]);
  });
});

describe.skipIf(!haveVectors)('the recorded chain', () => {
  it.each(recordedWallets())(
    "holds pcli's swaps for $name, and claims that mint the notes we derive",
    async ({ seedPhrase, swaps }) => {
      const { key } = await walletOf(seedPhrase);
      const minted = recordedTransactions()
        .flatMap(transaction => actionsOf(transaction, 'swapClaim'))
        .map(({ body }) => [body.output1Commitment, body.output2Commitment].map(({ inner }) => base64(inner)).join());
      const found = recordedBlocks().flatMap(block =>
        payloadsOf([block], 'swap').flatMap(payload => {
          const swap = decryptSwap(key, payload);
          if (!swap) return [];
          expect(encryptSwap(key, swap).equals(payload)).toBe(true);
          const batch = block.swapOutputs.find(({ tradingPair }) => tradingPair.equals(swap.tradingPair));
          const outputs = swapOutputNotes(swap, batch).map(note => base64(noteCommitment(note)));
          return [[base64(swapCommitment(swap)), minted.includes(outputs.join())]];
        }),
      );
      expect(found.sort()).toEqual(swaps.map(swap => [swap.commitment, swap.heightClaimed !== null]).sort());
    },
  );
});
