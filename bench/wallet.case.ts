// Waits that a user feels, measured on the built extension with the demo dapp. The official module has no peer for them.
import { fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { startDemo } from '@gloam/demo/server';
import { startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import { type BrowserContext, expect, type Page } from '@playwright/test';
import { launchBrowser } from '@gloam/testkit/browser';
import { connectDemo, requestPayment } from '@gloam/testkit/main-job';
import * as driver from '@gloam/testkit/wallet-driver';
import { command } from './command.ts';
import { type Case, type Harness, median } from './harness.ts';
import { chainOf } from './restore/chain.ts';
import { serveChain } from './made-up/node.ts';
import { BLOCKS, PHRASE } from './restore/workload.ts';

/** From the click, once the proofs are ready, until the dapp hears that the node has taken the transaction. */
async function approveToBroadcast(context: BrowserContext, home: Page, demo: Page): Promise<number> {
  const popup = await requestPayment(context, demo, TEST_ACCOUNTS[1].address);
  const accepted = demo.evaluate(
    () =>
      new Promise<number>(resolve =>
        new MutationObserver(() => {
          if (document.querySelector('[aria-label="Transaction id"]')) resolve(Date.now());
        }).observe(document.body, { childList: true, subtree: true }),
      ),
  );
  // The popup is gone after the click, but shares its storage with the wallet's other pages.
  await popup.evaluate(() =>
    addEventListener('click', () => localStorage.setItem('clicked', String(Date.now())), true),
  );
  await driver.decide(popup, 'Approve');
  const ms = (await accepted) - Number(await home.evaluate(() => localStorage.getItem('clicked')));
  await expect(demo.getByRole('status', { name: 'Payment' })).toContainText('Confirmed');
  return ms;
}

/** Runs in the dapp: asks for the status again and again, until a block after genesis is stored. */
async function timeStatus(origin: string): Promise<number[]> {
  const providers = (window as unknown as Record<symbol, Record<string, { connect(): Promise<MessagePort> }>>)[
    Symbol.for('penumbra')
  ];
  const port = await providers![origin]!.connect();
  const message = { '@type': 'type.googleapis.com/penumbra.view.v1.StatusRequest' };
  const times: number[] = [];
  for (let requestId = 0; ; requestId++) {
    const start = performance.now();
    port.postMessage({ requestId: String(requestId), message });
    const { data } = await new Promise<MessageEvent<{ message?: { fullSyncHeight?: string } }>>(
      resolve => (port.onmessage = resolve),
    );
    if (data.message && !data.message.fullSyncHeight) times.push(performance.now() - start);
    else if (times.length > 0) return times;
    await new Promise(resolve => setTimeout(resolve, 20));
  }
}

/** Moves the connected wallet to the restore benchmark's chain, under a new id so that it starts from genesis. */
async function statusDuringGenesis(home: Page, demo: Page, { log }: Harness, chainId: string): Promise<number[]> {
  const chain = chainOf(BLOCKS, parseViewingKey(await fullViewingKeyOf(PHRASE)), log);
  const node = await serveChain(chain, BLOCKS, chainId);
  try {
    const times = demo.evaluate(timeStatus, EXTENSION_ORIGIN);
    await command(home, 'changeNode', { nodeUrl: node.url, acceptedChainId: chainId });
    return await times;
  } finally {
    node.stop();
  }
}

async function measure(
  harness: Harness,
  context: BrowserContext,
  nodeUrl: string,
  demoUrl: string,
): ReturnType<Case['run']> {
  const home = await driver.welcomeTab(context);
  await driver.fillImport(home, TEST_ACCOUNTS[0].phrase, nodeUrl);
  await driver.finishSetUp(home);
  const demo = await connectDemo(context, demoUrl);

  const report: Awaited<ReturnType<Case['run']>> = {};
  const clicks: number[] = [];
  const answers: number[] = [];
  if (harness.wants('approveToBroadcast')) {
    while (clicks.length < harness.runs) clicks.push(await approveToBroadcast(context, home, demo));
    report.approveToBroadcast = { medianMs: median(clicks), worstMs: Math.max(...clicks) };
  }
  if (harness.wants('statusDuringGenesis')) {
    for (let run = 0; run < harness.runs; run++)
      answers.push(...(await statusDuringGenesis(home, demo, harness, `bench-${run}`)));
    const medianMs = Math.round(median(answers));
    const worstMs = Math.round(Math.max(...answers));
    report.statusDuringGenesis = { calls: answers.length, medianMs, worstMs };
  }
  return report;
}

const wallet: Case = {
  keys: ['approveToBroadcast', 'statusDuringGenesis'],
  async run(harness) {
    const [devnet, demo, context] = await Promise.all([startDevnet(), startDemo(), launchBrowser()]);
    try {
      return await measure(harness, context, devnet.url, demo.url);
    } finally {
      await Promise.all([context.close(), demo.stop(), devnet.stop()]);
    }
  },
};

export default wallet;
