// A dapp as one is written for Prax: it imports nothing of Gloam's. Its labels are the demo's, so one script plays both.
import { createPenumbraClient, PenumbraClient } from '@penumbra-zone/client';
import { ViewService } from '@penumbra-zone/protobuf';

const client = createPenumbraClient();
const form = document.querySelector('form');
const element = (tag, textContent, props) => Object.assign(document.createElement(tag), { textContent }, props);
const show = (id, text) => (document.getElementById(id).textContent = text);
const fail = error => document.body.append(element('p', error.message, { role: 'alert' }));
const hex = ({ inner }) => Array.from(inner, byte => byte.toString(16).padStart(2, '0')).join('');
const unitOf = ({ denomUnits, display }) => 10n ** BigInt(denomUnits.find(u => u.denom === display)?.exponent ?? 0);
const assets = new Map();

function format({ valueView: { value } }) {
  const amount = (value.amount.hi << 64n) + value.amount.lo;
  const unit = unitOf(value.metadata);
  const fraction = `.${String(unit + (amount % unit)).slice(1)}`.replace(/\.?0*$/, '');
  return `${amount / unit}${fraction} ${value.metadata.symbol}`;
}

function describe({ txInfo: { id, view } }) {
  const received = view.bodyView.actionViews
    .map(({ actionView }) => actionView.value.outputView?.value.note)
    .filter(note => note?.address.addressView.case === 'decoded' && note.value.valueView.case === 'knownAssetId');
  const memo = view.bodyView.memoView?.memoView.value.plaintext?.text;
  return [hex(id), memo, ...received.map(note => `+${format(note.value)}`)].join(' ');
}

async function watch(view) {
  let startHeight = 0n;
  for await (const { fullSyncHeight, latestKnownBlockHeight } of view.statusStream({})) {
    if (fullSyncHeight < latestKnownBlockHeight) continue;
    const balances = (await Array.fromAsync(view.balances({ accountFilter: { account: 0 } })))
      .map(({ balanceView }) => balanceView)
      .filter(({ valueView }) => valueView.case === 'knownAssetId');
    for (const { metadata } of balances.map(({ valueView }) => valueView.value)) {
      if (!assets.has(metadata.symbol)) form.asset.append(element('option', metadata.symbol));
      assets.set(metadata.symbol, metadata);
    }
    document.getElementById('balances').replaceChildren(...balances.map(value => element('li', format(value))));
    for await (const entry of view.transactionInfo({ startHeight })) {
      document.getElementById('history').append(element('li', describe(entry)));
      startHeight = entry.txInfo.height + 1n;
    }
    show('sync', `Synced to block ${fullSyncHeight}`);
  }
}

async function pay(view) {
  const metadata = assets.get(form.asset.value);
  const [whole, fraction = ''] = form.amount.value.split('.');
  const amount = (BigInt(whole + fraction) * unitOf(metadata)) / 10n ** BigInt(fraction.length);
  const value = { assetId: metadata.penumbraAssetId, amount: { lo: BigInt.asUintN(64, amount), hi: amount >> 64n } };
  const { address: returnAddress } = await view.addressByIndex({ addressIndex: { account: 0 } });
  const { plan: transactionPlan } = await view.transactionPlanner({
    source: { account: 0 },
    outputs: [{ address: { altBech32m: form.recipient.value }, value }],
    memo: { text: form.memo.value, returnAddress },
    feeMode: { case: 'autoFee', value: { feeTier: 1 } },
  });
  const { transaction } = (await Array.fromAsync(view.authorizeAndBuild({ transactionPlan }))).at(-1).status.value;
  for await (const { status } of view.broadcastTransaction({ transaction, awaitDetection: true })) {
    show('id', hex(status.value.id));
    if (status.case === 'confirmed') show('payment', `Confirmed in block ${status.value.detectionHeight}.`);
  }
}

form.onsubmit = event => {
  event.preventDefault();
  pay(client.service(ViewService)).catch(fail);
};

for (const [origin, manifest] of Object.entries(PenumbraClient.getProviderManifests())) {
  const onclick = () =>
    client
      .connect(origin)
      .then(() => watch(client.service(ViewService)))
      .catch(fail);
  document.getElementById('providers').append(element('button', `Connect ${(await manifest).name}`, { onclick }));
}
