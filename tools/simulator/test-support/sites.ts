// A site that takes a payment. Each thing has a site of its own, which keeps whatever the wallet gives it.
import { createClient } from '@connectrpc/connect';
import { formatAddress } from '@gloam/protocol';
import { FULL_GRANT } from '@gloam/services';
import { bytesToHex } from '@noble/hashes/utils.js';
import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { paymentRequestOf, rowOf } from './things.ts';
import { pass } from './threads.ts';

const originOf = thing => `https://shop-${thing}.example`;

async function lastOf(stream) {
  let last;
  for await (const message of stream) last = message;
  return last;
}

function checkoutOf(world, thing) {
  if (!world.checkouts.has(thing)) {
    world.checkouts.set(thing, { thing, origin: originOf(thing), page: new AbortController(), calls: [] });
  }
  return world.checkouts.get(thing);
}

/** A dead thread's replies reach no site. */
function call({ device }, checkout, work) {
  const thread = device.threads.wallet;
  const options = { signal: checkout.page.signal };
  const outcome = device.start(wallet => {
    const transport = wallet.servicesFor(checkout.origin);
    const heard = async reply => {
      const value = await reply;
      if (thread.isDead) throw new Error('The wallet has gone.');
      options.signal.throwIfAborted();
      return value;
    };
    const view = createClient(ViewService, transport);
    return work({ wallet, view, custody: createClient(CustodyService, transport), options, heard });
  });
  checkout.calls.push(outcome);
}

async function connect({ device }, { origin, page }) {
  if (device.window) return;
  device.start(({ siteAccess }) => siteAccess.request(origin, page.signal));
  await pass(0);
  if (device.window?.prompt?.kind === 'connect') device.window.answer({ decision: 'approve', grant: FULL_GRANT });
  await pass(0);
}

function keep({ chain }, checkout, { status }) {
  checkout.transaction = status.value.transaction;
  chain.witness(checkout.transaction.toBinary());
}

const broadcastWith = ({ view, options }, { transaction }) =>
  lastOf(view.broadcastTransaction({ transaction, awaitDetection: true }, options));

/** With `samePlan` it asks for the plan that it made before. With `keeps` it stops once it has what it asked for. */
export async function askToPay(world, { thing, by, keeps, samePlan, expiresIn }) {
  const checkout = checkoutOf(world, thing);
  if (by === 'requestPayment') {
    const { address, denom, amount } = rowOf(thing);
    const payment = { address: formatAddress(address), asset: denom, amount: String(amount) };
    return call(world, checkout, ({ wallet, options }) =>
      wallet.siteAccess.payment(checkout.origin, options.signal, payment),
    );
  }
  await connect(world, checkout);
  const request = paymentRequestOf(thing, expiresIn && BigInt(world.chain.height() + expiresIn));
  call(world, checkout, async clients => {
    const { view, custody, options, heard } = clients;
    const plan = (samePlan && checkout.plan) || (await heard(view.transactionPlanner(request, options))).plan;
    checkout.plan = plan;
    if (by === 'authorizeAndBuild') {
      keep(world, checkout, await heard(lastOf(view.authorizeAndBuild({ transactionPlan: plan }, options))));
    } else {
      const { data } = await heard(custody.authorize({ plan }, options));
      checkout.signed = { transactionPlan: plan, authorizationData: data };
      const effectHash = bytesToHex(data.effectHash.inner);
      for (const approval of world.approvals) approval.isWithSite ||= approval.effectHash === effectHash;
      if (keeps) return;
      keep(world, checkout, await heard(lastOf(view.witnessAndBuild(checkout.signed, options))));
    }
    if (!keeps) await broadcastWith(clients, checkout);
  });
}

/** Sends what it has kept, and first builds that if it has only the signatures. */
export async function broadcastLate(world, thing) {
  const checkout = checkoutOf(world, thing);
  if (!checkout.transaction && !checkout.signed) return;
  await connect(world, checkout);
  call(world, checkout, async clients => {
    const { view, options, heard } = clients;
    if (checkout.signed) keep(world, checkout, await heard(lastOf(view.witnessAndBuild(checkout.signed, options))));
    await broadcastWith(clients, checkout);
  });
}

export function reloadPage(world, thing) {
  const checkout = checkoutOf(world, thing);
  const { page } = checkout;
  checkout.page = new AbortController();
  world.device.threads.wallet.post(() => page.abort());
}
