// Fetches blocks and finds the payloads that the wallet's keys open. What it asks of the node depends on heights alone.
import { NOTE_RECORD_BYTES, SWAP_RECORD_BYTES, trialDecryptSwaps } from '@gloam/crypto-wasm/trial-decrypt';
import { type Segment, streamBlocks } from './block-stream.ts';
import type { Payload } from './compact-block.ts';
import { type Context, deferred, type TrialDecrypt } from './context.ts';

export interface ScannedSegment extends Segment {
  /** Payloads that are authentic under the wallet's keys. They may still hold nothing valid. */
  matches: Set<Payload>;
}

type ScanningSegment = Segment & { matches: Promise<Set<Payload>> };

const RANGE_BLOCKS = 32_768;
const RANGES_AT_ONCE = 3;
const SEGMENTS_AHEAD = 4;
/** Enough to keep a worker busy while this thread hashes an epoch, and little enough that a proof hardly waits. */
const BATCH_RECORDS = 1024;
const KEY_SOURCE_BYTES = 32;

function pack(payloads: Payload[], recordSize: number): Uint8Array<ArrayBuffer> {
  const records = new Uint8Array(payloads.length * recordSize);
  payloads.forEach(({ keySource, ciphertext }, at) => {
    records.set(keySource!, at * recordSize);
    records.set(ciphertext!, at * recordSize + KEY_SOURCE_BYTES);
  });
  return records;
}

async function findMatches(context: Context, { blocks }: Segment, birthday: number): Promise<Set<Payload>> {
  const payloads = blocks.flatMap(block => (block.height >= birthday ? block.payloads : []));
  const genesis =
    blocks[0]?.height === 0 && birthday <= 0 ? { scanned: 0, total: blocks[0].payloads.length } : undefined;
  const matches = new Set<Payload>();

  function search(kind: Payload['kind'], recordSize: number, decrypt: TrialDecrypt): Promise<void>[] {
    const candidates = payloads.filter(
      payload =>
        payload.kind === kind &&
        payload.keySource!.length === KEY_SOURCE_BYTES &&
        payload.ciphertext!.length === recordSize - KEY_SOURCE_BYTES,
    );
    return Array.from({ length: Math.ceil(candidates.length / BATCH_RECORDS) }, async (_, index) => {
      const batch = candidates.slice(index * BATCH_RECORDS, (index + 1) * BATCH_RECORDS);
      for (const at of await decrypt(context.viewingKey, pack(batch, recordSize))) matches.add(batch[at]!);
      if (!genesis || context.signal.aborted) return;
      genesis.scanned = Math.min(genesis.total, genesis.scanned + batch.length);
      context.reporter.progress({ genesis: { ...genesis } });
    });
  }

  if (genesis) context.reporter.set({ genesis: { ...genesis } });
  // Opening a swap takes no curve arithmetic, so it is not worth a trip to a worker.
  await Promise.all([
    ...search('note', NOTE_RECORD_BYTES, context.trialDecrypt),
    ...search('swap', SWAP_RECORD_BYTES, trialDecryptSwaps),
  ]);
  return matches;
}

async function* startScans(context: Context, first: number, last: number, birthday: number) {
  for await (const segment of streamBlocks(context, first, last)) {
    yield { ...segment, matches: deferred(findMatches(context, segment, birthday)) };
  }
}

/** Starts the source now, and keeps it a few items ahead of its reader. */
function readAhead(source: AsyncGenerator<ScanningSegment>): AsyncGenerator<ScanningSegment> {
  const queue = Array.from({ length: SEGMENTS_AHEAD }, () => deferred(source.next()));
  return (async function* () {
    for (let item = await queue.shift()!; !item.done; item = await queue.shift()!) {
      queue.push(deferred(source.next()));
      yield item.value;
    }
  })();
}

/** Scans from `first` to `last` in order, a few ranges at once. Blocks below `birthday` are not decrypted. */
export async function* scanRange(
  context: Context,
  first: number,
  last: number,
  birthday: number,
): AsyncGenerator<ScannedSegment> {
  const ranges: AsyncGenerator<ScanningSegment>[] = [];
  for (let next = first; next <= last || ranges.length;) {
    for (; next <= last && ranges.length < RANGES_AT_ONCE; next += RANGE_BLOCKS) {
      ranges.push(readAhead(startScans(context, next, Math.min(last, next + RANGE_BLOCKS - 1), birthday)));
    }
    for await (const segment of ranges.shift()!) yield { ...segment, matches: await segment.matches };
  }
}

/** Scans from `first` on, each block as soon as the chain makes it. */
export async function* scanOnward(context: Context, first: number, birthday: number): AsyncGenerator<ScannedSegment> {
  for await (const segment of startScans(context, first, Infinity, birthday)) {
    yield { ...segment, matches: await segment.matches };
  }
}
