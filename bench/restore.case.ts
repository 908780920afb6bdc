import { fullViewingKeyOf } from '@gloam/crypto-wasm/official/spend-key';
import { parseViewingKey } from '@gloam/crypto-wasm/viewing-key';
import type { Case, Harness, Timing } from './harness.ts';
import { chainOf } from './restore/chain.ts';
import { serveChain } from './made-up/node.ts';
import type { Restored } from './restore/outcome.ts';
import { BLOCKS, PHRASE } from './restore/workload.ts';

const MAINNET_BLOCKS = 12_600_000;
const CHAIN_ID = 'gloam-bench-1';

type Measurement = { ms: number; quarterMs: number[]; peakMegabytes: number | null };

/** Serves a chain of this length while `use` runs. A restore that ends with anything but the truth is an error. */
async function withChain<T>(
  { withPage, log }: Harness,
  blocks: number,
  use: (restore: (side: keyof Timing) => Promise<Measurement>) => Promise<T>,
): Promise<T> {
  const key = await fullViewingKeyOf(PHRASE);
  const chain = chainOf(blocks, parseViewingKey(key), log);
  const node = await serveChain(chain, blocks, CHAIN_ID);
  const request = { url: node.url, chainId: CHAIN_ID, fullViewingKey: key.toBinary(), tip: blocks - 1 };
  try {
    return await use(side =>
      withPage(async page => {
        const { ms, quarterMs = [], ...found } = await page.call<Restored & Partial<Measurement>>(side, request);
        if (Buffer.compare(found.root, chain.anchors.get(request.tip)!)) throw new Error(`${side} has a wrong root.`);
        if (found.balance !== chain.balance) throw new Error(`${side} holds ${found.balance}, not ${chain.balance}.`);
        if (found.transactions !== chain.transactions.size) throw new Error(`${side} lacks transactions.`);
        return { ms: Math.round(ms), quarterMs, peakMegabytes: (await page.peakMegabytes()) ?? null };
      }),
    );
  } finally {
    node.stop();
  }
}

const restore: Case = {
  keys: ['restore'],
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
    if (harness.wants('restoreMainnet')) {
      const lengths = [];
      for (const blocks of [BLOCKS, MAINNET_BLOCKS]) {
        lengths.push({ blocks, ...(await withChain(harness, blocks, restore => restore('ours'))) });
      }
      report.restoreMainnet = lengths;
    }
    return report;
  },
};

export default restore;
