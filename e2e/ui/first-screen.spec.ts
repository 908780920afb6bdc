// What an approval shows with no scrolling, in its real window, for each kind of action.
import { gistOf, inPairOrder, warningsFor } from '@gloam/protocol/plan';
import { positionDenom, positionIdOf } from '@gloam/protocol';
import { assetCatalog } from '@gloam/protocol/registry';
import { warningContextOf, opening, swapOf, trader } from '@gloam/protocol/test-support/warning-context';
import { marketOf, order, THIN, um, UM_USD, usd, USD } from '@gloam/protocol/test-support/market';
import { CAROL, noteOf, pay, UM } from '@gloam/protocol/test-support/wallet';
import { EXTRAS, idOf, REQUESTS, world } from '@gloam/protocol/test-support/world';
import { ladder, parsePrice } from '@gloam/protocol/trade';
import { nextPopup } from '@gloam/testkit/wallet-driver';
import { summarize } from '@gloam/wallet';
import { deserialize, serialize } from '@gloam/wallet/channel';
import { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { expect } from '@playwright/test';
import { test } from '../support/fixtures.ts';
import { checkScreen } from '../support/screens.ts';

const price = typed => parsePrice(typed, UM_USD);
const LADDER = ladder(UM_USD, {
  low: price('0.475'),
  high: price('0.525'),
  count: 10,
  fee: 10,
  base: um(5000),
  quote: usd(2500),
});
const OWNED = Array.from({ length: 12 }, (_, i) => {
  const position = order(i < 6 ? 'buy' : 'sell', 1000, (0.44 + i / 100).toFixed(2));
  const {
    phi: {
      pair,
      component: { p, q },
    },
    reserves: { r1, r2 },
  } = position;
  const turned = {
    phi: { pair: { asset1: USD, asset2: UM }, component: { p: q, q: p } },
    reserves: { r1: r2, r2: r1 },
  };
  const nonce = new Uint8Array(32).fill(i);
  return new Position({ ...position, ...(inPairOrder(pair.asset1, pair.asset2) ? {} : turned), nonce });
});

/** The wallet holds the receipt of each of `OWNED`, which the chain has in this state. */
function owning(receipt, state) {
  const denoms = OWNED.map(position => positionDenom(receipt, positionIdOf(position)));
  const base = trader();
  const catalog = assetCatalog({ labels: [] }, denoms);
  const position = id => Object.assign(OWNED.find(each => positionIdOf(each).equals(id)).clone(), { state: { state } });
  return trader({
    notes: [...base.notes, ...denoms.map(denom => noteOf(1, idOf(denom)))],
    metadataOf: id => catalog.metadataOf(id) ?? base.metadataOf(id),
    chain: { position },
  });
}
const ids = OWNED.map(position => ({ positionId: positionIdOf(position) }));
const buying = dollars => ({ swaps: [swapOf(usd(dollars), USD, UM)] });

const CASES = {
  payment: [{ outputs: [pay(12_500_000)], memo: { text: 'Rent' } }],
  'swap at the market': [buying(500)],
  'swap on a thin book': [buying(94_000)],
  'swap with no liquidity': [buying(500), { market: marketOf([]) }],
  'swap that also pays a stranger': [{ ...buying(94_000), outputs: [pay(12_500_000, UM, CAROL)] }],
  'limit order': [opening([order('buy', 1000, 0.49)])],
  'order that crosses the book': [opening([order('sell', 100_000, 0.45)])],
  ladder: [opening(LADDER)],
  'closing 12': [{ positionCloses: ids }, { context: owning('opened', 1) }],
  'collecting 12': [{ positionWithdraws: ids }, { context: owning('closed', 2) }],

  ...Object.fromEntries(
    [...Object.keys(REQUESTS), ...Object.keys(EXTRAS)].map(name => [
      name,
      [REQUESTS[name] ?? {}, { extras: EXTRAS[name], context: world() }],
    ]),
  ),
};

async function summaryFor(request, options) {
  const catalog = assetCatalog({ labels: [] }, ['ugm', 'wtest_usd']);
  const given = await warningContextOf(request, { context: trader(), market: THIN, catalog, ...options });
  const assessment = { ...given.review, gist: await gistOf(given, value => value), warnings: await warningsFor(given) };
  return summarize(given.plan, assessment, [{ index: 0, label: 'Account 0' }], []);
}

/** Runs in the popup. Lets the test speak on its port, as the service worker does. */
function tapPort() {
  const connect = globalThis.chrome?.runtime?.connect;
  if (!connect || !location.pathname.endsWith('popup.html')) return;
  chrome.runtime.connect = info => {
    const port = connect(info);
    const add = port.onMessage.addListener.bind(port.onMessage);
    const post = port.postMessage.bind(port);
    port.onMessage.addListener = listener => add((window.receive = listener));
    port.postMessage = message => {
      if (message.includes('watchRequest')) window.readySignal = message;
      post(message);
    };
    return port;
  };
}

/** Runs in the popup. The parts that decide, each on a line, and marked if any of it is beneath the buttons. */
function readFirstScreen() {
  scrollTo(0, 0);
  const limit = document.querySelector('.decision').getBoundingClientRect().top;
  const parts = 'h1, [aria-label=Warnings] li, .headline, .gist .chart p, .movements, .gist dl > div, .gist > p';
  const line = part =>
    `${part.getBoundingClientRect().bottom > limit ? 'HIDDEN ' : ''}${part.innerText.replace(/\s*\n\s*/g, ' | ')}`;
  return [...document.querySelectorAll(parts)]
    .filter(part => !part.closest('[aria-label="In full"]'))
    .map(line)
    .concat([...document.querySelectorAll('.decision label')].map(label => `[ ] ${label.innerText}`));
}

test('the first screen tells who asks, what it is, its cost, its return and its dangers @devnet @quick', async ({
  wallet,
  dapp,
  site,
}) => {
  await wallet.context.addInitScript(tapPort);
  void dapp.call('CustodyService', 'confirmAddress', {}, { timeoutMs: 0 }).catch(() => undefined);
  const popup = await nextPopup(wallet.context);
  await popup.getByRole('button', { name: 'It matches' }).waitFor();
  const approve = popup.getByRole('button', { name: 'Approve' });

  const { id } = deserialize(await popup.evaluate('readySignal'));
  const screens = [];
  const height = await popup.evaluate('innerHeight');
  for (const [name, [request, options]] of Object.entries(CASES)) {
    const summary = await summaryFor(request, options);
    const update = { prompt: { kind: 'send', summary }, serial: 1000 + screens.length };
    await popup.evaluate(message => window.receive(message), serialize({ id, update }));
    await expect(popup.locator('.gist')).toContainText(summary.fee);
    await expect(popup.getByRole('heading', { level: 1 })).toContainText(summary.title);
    screens.push([name, ...(await popup.evaluate(readFirstScreen)), ''].join('\n'));
    expect(await popup.evaluate('innerHeight')).toBe(height);
    expect(await popup.locator('main').textContent(), name).not.toMatch(
      /lpnft|auction@|auctionnft|voted_?on|proposal_\d/i,
    );
    if (/thin|ladder|closing|crosses|stranger/.test(name))
      await checkScreen(popup, `approval-${name.replaceAll(' ', '-')}`, { popup: true });
    if (name !== 'swap on a thin book') continue;
    await expect(popup.getByRole('checkbox')).toBeEnabled();
    await expect(approve).toBeDisabled();
    await popup.getByRole('checkbox').check();
    await expect(approve).toBeEnabled();
  }
  const text = screens.join('\n').replaceAll(site.url, 'SITE');
  expect(text).not.toContain('HIDDEN');
  expect(text).toMatchSnapshot('first-screens.txt');
});
