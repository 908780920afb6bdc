// What the wallet shows of each payment, and which approvals each payment is made of.
import { DEVNET_CHAIN_ID } from '@gloam/devnet';
import { openWalletDatabase } from '@gloam/storage';
import { base64 } from '@scure/base';
import { payments as paymentTable } from '../../../packages/storage/src/payment-table.ts';
import { thingOf } from './things.ts';
import { nameOfPlan } from './world.ts';

/** A site's payment has an id that only the wallet knows. This gives those that have changed. */
async function storedPayments(device) {
  const key = device.disk.session.values.viewing?.wallets[0].databaseKey;
  if (key) device.database ??= await openWalletDatabase(device.disk.databases, base64.decode(key), DEVNET_CHAIN_ID);
  if (!device.database) return [];
  const changes = await device.database.changesSince(device.version, [paymentTable]);
  device.version = changes.version;
  return (changes.tables.get(paymentTable.name) ?? []).flatMap(({ bytes }) =>
    bytes ? paymentTable.decode(bytes) : [],
  );
}

function paymentWith({ payments, device }, id) {
  const name = `${device.name} ${id}`;
  if (!payments.has(name))
    payments.set(name, { device, id, thing: 0, approvals: [], nullifiers: [], offered: new Set() });
  return payments.get(name);
}

async function linkApprovals(world) {
  for (const { id, transactions } of await storedPayments(world.device)) {
    const payment = paymentWith(world, id);
    payment.nullifiers = transactions.flatMap(({ nullifiers }) => nullifiers);
    for (const { plan, rows, key } of transactions) {
      if (!plan || payment.approvals.some(approval => approval.key === key)) continue;
      const planName = nameOfPlan(plan);
      const approval = world.approvals.findLast(each => each.planName === planName && each.device === world.device);
      if (!approval) continue;
      Object.assign(approval, { key, payment, isCancellation: rows.length === 0 });
      payment.approvals.push(approval);
      if (approval.amounts.length > 0) payment.thing = thingOf(approval.amounts[0]);
    }
  }
}

/** Gives the payments of this device, each with its `view` as it is now, or nothing if the wallet shows none. */
export async function readScreens(world) {
  const { device } = world;
  await linkApprovals(world);
  if (device.state?.phase !== 'unlocked') return undefined;
  const known = [...world.payments.values()].filter(payment => payment.device === device);
  const { result } = await device.read(async ({ commands }) => {
    const home = await commands.payments({});
    const viewOf = ({ id }) => home.find(view => view.id === id) ?? commands.payment({ id });
    return { home, views: await Promise.all(known.map(viewOf)) };
  });
  if (!result) return undefined;
  known.forEach((payment, at) => {
    const view = result.views[at];
    payment.isOnHome = result.home.includes(view);
    payment.isGone = !view;
    payment.view = view ?? payment.view;
    for (const action of view?.actions ?? []) payment.offered.add(action);
  });
  return known;
}
