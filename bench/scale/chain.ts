// A made-up chain on which every block after genesis holds one transaction that pays the wallet two notes.
import { createCipheriv } from 'node:crypto';
import { addressAt, assetIdOf, encryptNote, type ViewingKey } from '@gloam/crypto-wasm';
import { createTree, endBlock, endedRootOf, insert, rootOf } from '@gloam/protocol';
import { TransactionsByHeightResponse } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import {
  CompactBlock,
  CompactBlockRangeResponse,
} from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { cached, type Chain, frameOf } from '../made-up/chain.ts';

const GENESIS = new CompactBlock({
  fmdParameters: { precisionBits: 0, asOfBlockHeight: 0n },
  gasPrices: { blockSpacePrice: 60n, compactBlockSpacePrice: 1556n, verificationPrice: 142n, executionPrice: 16n },
});

const frameOfBlock = (compactBlock: CompactBlock): Buffer =>
  frameOf(new CompactBlockRangeResponse({ compactBlock }).toBinary());

function generate(blocks: number, key: ViewingKey): Chain {
  const keystream = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const random = (length: number) => ({ inner: new Uint8Array(keystream.update(Buffer.alloc(length))) });
  const address = addressAt(key, { account: 0 });
  const assetId = { inner: assetIdOf('upenumbra') };
  const tree = createTree();
  const chain = { anchors: new Map<number, Uint8Array>(), transactions: new Map<number, Uint8Array>(), balance: 0n };
  const frames = [frameOfBlock(GENESIS)];
  endBlock(tree);

  for (let height = 1; height < blocks; height++) {
    const amounts = [1_000_000n + BigInt(height), 500_000n];
    const notes = amounts.map(lo =>
      encryptNote(new Note({ address, value: { amount: { lo }, assetId }, rseed: random(32).inner })),
    );
    for (const note of notes) insert(tree, note.noteCommitment!.inner, 'forget');
    endBlock(tree);
    chain.balance += amounts[0]! + amounts[1]!;

    const nullifier = { inner: random(32).inner.fill(0, 31) };
    const source = { source: { case: 'transaction' as const, value: {} } };
    const statePayloads = notes.map(note => ({ source, statePayload: { case: 'note' as const, value: { note } } }));
    const blockRoot = { inner: endedRootOf(tree) };
    frames.push(
      frameOfBlock(new CompactBlock({ height: BigInt(height), statePayloads, nullifiers: [nullifier], blockRoot })),
    );

    const actions = [
      { case: 'spend' as const, value: { body: { nullifier }, proof: random(192) } },
      ...notes.map(notePayload => ({ case: 'output' as const, value: { body: { notePayload }, proof: random(192) } })),
    ];
    const body = { actions: actions.map(action => ({ action })), memo: random(528) };
    chain.transactions.set(height, new TransactionsByHeightResponse({ transactions: [{ body }] }).toBinary());
    if (height >= blocks - 2) chain.anchors.set(height, rootOf(tree));
  }
  return { ...chain, frames: Buffer.concat(frames) };
}

export const heavyChain = (transactions: number, key: ViewingKey, log: (line: string) => void): Chain =>
  cached({ source: import.meta.filename, blocks: transactions + 1, key, log }, generate);
