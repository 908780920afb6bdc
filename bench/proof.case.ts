import type { JsonValue } from '@bufbuild/protobuf';
import { equalBytes } from '@noble/curves/utils.js';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type BenchPage, type Case, type Harness, median, type Timing } from './harness.ts';
import { type Payment, paymentOf } from './proof-payment.ts';
import type { Measured, timeTasks } from './proof.page.ts';
import { reviewToReady } from './review-to-ready.ts';

type Side = keyof Timing;

/** Where each lies in a payment of one note. */
const ACTION_INDEX = { spendProof: 0, outputProof: 1 };

const MEMORY_PROOFS = 48;

/** Times both sides, and fails unless they built the same thing. Gives what ours built. */
async function compareBuilds(
  harness: Harness,
  key: string,
  measure: (side: Side) => Promise<Measured>,
  comparable = (built: Uint8Array): Uint8Array => built,
): Promise<{ timing: Timing; built: Uint8Array }> {
  let built: Uint8Array = new Uint8Array();
  const timing = await harness.compare(key, {
    async ours() {
      const ours = await measure('ours');
      built = ours.built;
      return ours.ms;
    },
    async peer() {
      const peer = await measure('peer');
      if (!equalBytes(comparable(peer.built), comparable(built))) throw new Error(`The two sides differ in ${key}.`);
      return peer.ms;
    },
  });
  return { timing, built };
}

async function singleProofs(harness: Harness, page: BenchPage, payment: Payment): Promise<Record<string, Timing>> {
  const prove = (side: Side, index: number) => page.call<Measured>('proveOne', side, payment, index);
  // The peer's clock leaves out its keys, and an output runs all of its hot code.
  await prove('peer', ACTION_INDEX.outputProof);
  const timings: Record<string, Timing> = {};
  for (const [key, index] of Object.entries(ACTION_INDEX)) {
    if (!harness.wants(key)) continue;
    // Our clock includes reading a key that was let go, so each measurement follows a proof that is not timed.
    const measure = async (side: Side) => {
      if (side === 'ours') await prove(side, index);
      return prove(side, index);
    };
    timings[key] = (await compareBuilds(harness, key, measure)).timing;
  }
  return timings;
}

/** What a spend would still take on any number of cores. Only the multi-scalar multiplications can be cut up. */
async function serialShare({ runs }: Harness, page: BenchPage, payment: Payment): Promise<JsonValue> {
  const samples: Record<string, number>[] = [];
  // The first is not counted.
  while (samples.length <= runs) {
    const { ms, tasks } = await page.call<Awaited<ReturnType<typeof timeTasks>>>('timeTasks', payment);
    const longest = (...names: string[]): number =>
      Math.max(...tasks.flatMap(task => (names.includes(task.name) ? task.ms : [])));
    const chain = {
      witnessMs: longest('computeWitness'),
      quotientMs: longest('moveToCoset', 'interpolateProducts') + longest('findQuotient'),
      finishMs: longest('finishProof'),
    };
    const serialMs = Object.values(chain).reduce((sum, part) => sum + part);
    samples.push({ percent: (100 * serialMs) / ms, spendMs: ms, ...chain });
  }
  const medianOf = (name: string): number =>
    Math.round(10 * median(samples.slice(1).map(sample => sample[name]!))) / 10;
  return Object.fromEntries(Object.keys(samples[0]!).map(name => [name, medianOf(name)]));
}

const proof: Case = {
  keys: [...Object.keys(ACTION_INDEX), 'spendSerial', 'send', 'reviewToReady', 'sampleTransaction', 'proofMemory'],
  portableKeys: [...Object.keys(ACTION_INDEX), 'spendSerial', 'send'],

  async run(harness) {
    const { wants, withPage } = harness;
    const payment = await paymentOf(1);
    const send = (side: Side) => withPage(page => page.call<Measured>('send', side, payment));
    const report: Awaited<ReturnType<Case['run']>> = {};

    if (harness.browser === 'integer' && (await withPage(page => page.call('isFused')))) {
      throw new Error('This Chromium cannot be kept from fused multiply-add on this processor.');
    }
    if (wants('spendSerial')) report.spendSerial = await withPage(page => serialShare(harness, page, payment));
    if (Object.keys(ACTION_INDEX).some(wants)) {
      Object.assign(report, await withPage(page => singleProofs(harness, page, payment)));
    }

    let sample: Uint8Array | undefined;
    if (wants('send')) {
      // Spend signatures are randomized, so only the proofs can be compared.
      const proofsOf = (bytes: Uint8Array): Uint8Array =>
        Buffer.concat(
          Transaction.fromBinary(bytes).body!.actions.flatMap(({ action }) =>
            action.case === 'spend' || action.case === 'output' ? [action.value.proof!.inner] : [],
          ),
        );
      ({ timing: report.send, built: sample } = await compareBuilds(harness, 'send', send, proofsOf));
    }
    if (wants('reviewToReady')) {
      const peers = report.send ? [(report.send as Timing).peer] : [];
      while (!report.send && peers.length < harness.runs) peers.push((await send('peer')).ms);
      report.reviewToReady = { ours: await reviewToReady(harness), peer: median(peers) };
    }
    if (wants('sampleTransaction')) {
      report.sampleTransaction = Transaction.fromBinary(sample ?? (await send('ours')).built).toJson();
    }

    if (wants('proofMemory')) {
      const large = await paymentOf(MEMORY_PROOFS - 2);
      report.proofMemory = await withPage(async page => {
        const { ms, built } = await page.call<Measured>('send', 'ours', large);
        const proofs = Transaction.fromBinary(built).body!.actions.length;
        return { proofs, ms: Math.round(ms), peakMegabytes: (await page.peakMegabytes()) ?? null };
      });
    }
    return report;
  },
};

export default proof;
