import { fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { generatePhrase } from '@gloam/protocol';
import { type Case, type Harness, median, type Timing } from './harness.ts';
import { serveChain } from './made-up/node.ts';
import { chainOf } from './restore/chain.ts';
import type { Restored } from './restore/outcome.ts';
import { BLOCKS, PHRASE } from './restore/workload.ts';

const MAINNET_BLOCKS = 12_600_000;
const CHAIN_ID = 'gloam-bench-1';

type Measurement = { ms: number; quarterMs: number[]; peakMegabytes: number | null; blockBytes: number };

/** Serves a chain of this length while `use` runs. A restore that ends with anything but the truth is an error. */
async function withChain<T>(
  { withPage, log }: Harness,
  blocks: number,
  use: (restore: (side: keyof Timing, others?: Uint8Array[]) => Promise<Measurement>) => Promise<T>,
): Promise<T> {
  const key = await fullViewingKeyOf(PHRASE);
  const chain = chainOf(blocks, parseViewingKey(key), log);
  const node = await serveChain(chain, blocks, CHAIN_ID);
  const request = { url: node.url, chainId: CHAIN_ID, fullViewingKey: key.toBinary(), tip: blocks - 1 };
  try {
    return await use((side, others) =>
      withPage(async page => {
        const before = node.blockBytes();
        const {
          ms,
          quarterMs = [],
          ...found
        } = await page.call<Restored & Partial<Measurement>>(side, { ...request, others });
        if (Buffer.compare(found.root, chain.anchors.get(request.tip)!)) throw new Error(`${side} has a wrong root.`);
        if (found.balance !== chain.balance) throw new Error(`${side} holds ${found.balance}, not ${chain.balance}.`);
        if (found.transactions !== chain.transactions.size) throw new Error(`${side} lacks transactions.`);
        const peakMegabytes = (await page.peakMegabytes()) ?? null;
        return { ms: Math.round(ms), quarterMs, peakMegabytes, blockBytes: node.blockBytes() - before };
      }),
    );
  } finally {
    node.stop();
  }
}

async function medianOf({ runs, log }: Harness, measure: () => Promise<Measurement>): Promise<Measurement> {
  const all: Measurement[] = [];
  while (all.length < runs) log(`restore ${all.push(await measure())}/${runs}: ${JSON.stringify(all.at(-1))}`);
  const of = (figure: (each: Measurement) => number | null): number => median(all.map(each => figure(each) ?? NaN));
  return {
    ms: of(each => each.ms),
    quarterMs: all[0]!.quarterMs.map((_, at) => of(each => each.quarterMs[at]!)),
    peakMegabytes: of(each => each.peakMegabytes) || null,
    blockBytes: of(each => each.blockBytes),
  };
}

const restore: Case = {
  keys: ['restore', 'restoreFive'],
  optionalKeys: ['restoreMainnet'],

  async run(harness) {
    const report: Awaited<ReturnType<Case['run']>> = {};
    if (harness.wants('restore')) {
      report.restore = await withChain(harness, BLOCKS, restore =>
        harness.compare('restore', {
          ours: async () => (await restore('ours')).ms,
          peer: async () => (await restore('peer')).ms,
        }),
      );
    }
    if (harness.wants('restoreFive')) {
      const others = await Promise.all(
        [1, 2, 3, 4].map(async () => (await fullViewingKeyOf(generatePhrase())).toBinary()),
      );
      report.restoreFive = await withChain(harness, BLOCKS, async restore => ({
        one: await medianOf(harness, () => restore('ours')),
        five: await medianOf(harness, () => restore('ours', others)),
      }));
    }
    if (harness.wants('restoreMainnet')) {
      const lengths = [];
      for (const blocks of [BLOCKS, MAINNET_BLOCKS]) {
        lengths.push({
          blocks,
          ...(await withChain(harness, blocks, restore => medianOf(harness, () => restore('ours')))),
        });
      }
      report.restoreMainnet = lengths;
    }
    return report;
  },
};

export default restore;
