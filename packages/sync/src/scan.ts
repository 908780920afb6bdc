// Fetches blocks and trial-decrypts their payloads with each wallet's keys. Its requests depend only on heights.
import { NOTE_RECORD_BYTES, SWAP_RECORD_BYTES, trialDecryptSwaps } from '@gloam/crypto-wasm/trial-decrypt';
import { type Payload, type Range, type Segment, streamBlocks } from '@gloam/node';
import { markHandled } from '@gloam/protocol';
import { type Connection, callContextOf, type SyncedWallet, type TrialDecrypt } from './context.ts';

/** A wallet that looks for its payloads in the blocks from `from` on. */
export type Scanner = Pick<SyncedWallet, 'viewingKey' | 'reporter'> & { from: number };

export interface ScannedSegment extends Segment {
  /** For each scanner, the payloads that decrypt under its keys. Their contents may still be invalid. */
  matches: Set<Payload>[];
}

type ScanningSegment = Segment & { matches: Promise<Set<Payload>[]> };

const RANGE_BLOCKS = 32_768;
const RANGES_AT_ONCE = 3;
const SEGMENTS_AHEAD = 4;
/** Large enough to keep a worker busy while this thread hashes an epoch, and small enough not to delay proving. */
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

async function findMatches(
  context: Connection,
  { blocks }: Segment,
  { viewingKey, reporter, from }: Scanner,
): Promise<Set<Payload>> {
  const payloads = blocks.flatMap(block => (block.height >= from ? block.payloads : []));
  const genesis = blocks[0]?.height === 0 && from <= 0 ? { scanned: 0, total: blocks[0].payloads.length } : undefined;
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
      for (const at of await decrypt(viewingKey, pack(batch, recordSize))) matches.add(batch[at]!);
      if (!genesis || context.signal.aborted) return;
      genesis.scanned = Math.min(genesis.total, genesis.scanned + batch.length);
      reporter.progress({ genesis: { ...genesis } });
    });
  }

  if (genesis) reporter.set({ genesis: { ...genesis }, download: undefined });
  // Opening a swap takes no curve arithmetic, so it is not worth a trip to a worker.
  await Promise.all([
    ...search('note', NOTE_RECORD_BYTES, context.trialDecrypt),
    ...search('swap', SWAP_RECORD_BYTES, trialDecryptSwaps),
  ]);
  return matches;
}

async function* startScans(context: Connection, first: number, last: number, scanners: Scanner[]) {
  const onPart: Range['onPart'] = (height, download) => {
    if (height === 0) scanners.forEach(({ reporter }) => reporter.progress({ download }));
  };
  for await (const segment of streamBlocks(callContextOf(context), { first, last, onPart })) {
    yield {
      ...segment,
      matches: markHandled(Promise.all(scanners.map(scanner => findMatches(context, segment, scanner)))),
    };
  }
}

/** Starts the source now, and keeps it a few items ahead of its reader. */
function readAhead(source: AsyncGenerator<ScanningSegment>): AsyncGenerator<ScanningSegment> {
  const queue = Array.from({ length: SEGMENTS_AHEAD }, () => markHandled(source.next()));
  return (async function* () {
    for (;;) {
      const item = await queue.shift()!;
      if (item.done) return;
      queue.push(markHandled(source.next()));
      yield item.value;
    }
  })();
}

/**
 * Scans from `first` to `last` in order, a few ranges at once. The genesis block is downloaded alone: it is one
 * message, and must arrive before a gateway cuts its request off.
 */
export async function* scanRange(
  context: Connection,
  first: number,
  last: number,
  scanners: Scanner[],
): AsyncGenerator<ScannedSegment> {
  const ranges: AsyncGenerator<ScanningSegment>[] = [];
  let next = first;
  let atOnce = first === 0 ? 1 : RANGES_AT_ONCE;
  function startRanges(): void {
    while (next <= last && ranges.length < atOnce) {
      const end = Math.min(last, next + RANGE_BLOCKS - 1);
      ranges.push(readAhead(startScans(context, next, end, scanners)));
      next += RANGE_BLOCKS;
    }
  }
  startRanges();
  while (ranges[0]) {
    for await (const segment of ranges[0]) {
      atOnce = RANGES_AT_ONCE;
      startRanges();
      yield { ...segment, matches: await segment.matches };
    }
    ranges.shift();
    startRanges();
  }
}

/** Scans from `first` on, each block as soon as the chain makes it. */
export async function* scanOnward(
  context: Connection,
  first: number,
  scanners: Scanner[],
): AsyncGenerator<ScannedSegment> {
  for await (const segment of startScans(context, first, Infinity, scanners)) {
    yield { ...segment, matches: await segment.matches };
  }
}
