// Everything that can happen, by the name that a history has for it. A step that makes no sense at the time does nothing,
// so any part of a history is a history too.
import { jsonOptions } from '@penumbra-zone/protobuf';
import { askToPay, broadcastLate, reloadPage } from './sites.ts';
import { listOf, paymentRequestOf, swapRequestOf } from './things.ts';
import { jump, pass } from './threads.ts';
import { arrive, decide, press, REPEAT_MS, send } from './user.ts';

const atWallet = step => async (world, details) => (await arrive(world)) && step(world, details);

const requestOrder = request => ({ kind: 'request', request: request.toJson(jsonOptions) });

/** Says whether the user would still take this for the same payment. */
function meansStill({ meantAt }, thing) {
  if (!meantAt.has(thing)) meantAt.set(thing, Date.now());
  return Date.now() - meantAt.get(thing) < REPEAT_MS;
}

/** A form keeps its id, in every tab. Typing a thing again makes a new form. */
function submit(world, { thing, form = 0, tabs = 1 }, order) {
  const name = `${thing} ${form} ${world.device.name}`;
  if (!world.forms.has(name)) world.forms.set(name, crypto.randomUUID());
  for (let tab = 0; tab < tabs; tab++) {
    send(world, { title: `Thing ${thing}`, id: world.forms.get(name), orders: [order], draft: 'send' }, thing);
  }
}

/** The payments of a thing that this device has shown. A claim or a sweep is thing 0. */
export const paymentsOf = ({ payments, device }, thing) =>
  [...payments.values()].filter(each => each.device === device && each.view && each.thing === thing);

export const STEPS = {
  pay: atWallet((world, step) => {
    const expiryHeight = step.expiresIn && BigInt(world.chain.height() + step.expiresIn);
    if (meansStill(world, step.thing)) submit(world, step, requestOrder(paymentRequestOf(step.thing, expiryHeight)));
  }),
  'pay list': atWallet((world, step) => {
    const rows = listOf(step.thing, step.rows);
    world.lists.set(
      step.thing,
      rows.map(({ amount }) => BigInt(amount)),
    );
    if (meansStill(world, step.thing)) submit(world, step, { kind: 'list', account: 0, memo: '', rows });
  }),
  /** Two swaps of one amount are not a mistake, so a swap has only one form, on one device. */
  swap: atWallet((world, { thing, tabs }) => {
    const isElsewhere = world.tabs.some(tab => tab.thing === thing && tab.device !== world.device);
    if (!isElsewhere && meansStill(world, thing)) submit(world, { thing, tabs }, requestOrder(swapRequestOf(thing)));
  }),
  sweep: atWallet((world, { form }) => submit(world, { thing: 0, form }, { kind: 'sweep', account: 0 })),

  press: atWallet(async (world, { action, tabs = 1, thing, payment: at = 0 }) => {
    const payment = paymentsOf(world, thing)[at];
    if (!payment) return;
    world.count(`pressed ${action}${payment.view.actions.includes(action) ? '' : ', from an old screen'}`);
    for (let tab = 0; tab < tabs && world.device.state?.wallet; tab++) await press(world, payment, action);
  }),
  approve: atWallet(world => world.device.window?.prompt && decide(world)),
  deny: ({ device }) => device.window?.prompt && device.window.answer({ decision: 'deny' }),
  'close window': ({ device }) => device.window?.close(),
  'close tabs': ({ tabs }) => tabs.forEach(tab => tab.isClosed || tab.close()),
  resume: atWallet(world => send(world, 'resume')),

  'site asks': (world, step) => world.device.isOpen && meansStill(world, step.thing) && askToPay(world, step),
  'site broadcasts': (world, { thing }) => world.device.isOpen && broadcastLate(world, thing),
  'site reloads': (world, { thing }) => reloadPage(world, thing),

  wait: (_world, { seconds }) => pass(seconds * 1000),
  blocks: (world, { count }) => world.produceBlocks(count),
  async sleep(world, { minutes }) {
    jump(minutes * 60_000);
    await world.produceBlocks(1);
  },

  lie: (world, { lie }) => world.node().lie(lie),
  'turn honest': ({ nodes }) => nodes.forEach(node => node.turnHonest()),
  /** Whoever has a transaction gives it to the chain: the oldest that would be taken, or the newest. */
  release({ chain }, { newest }) {
    const kept = [...chain.transactions.values()].filter(each => each.height === undefined && chain.wouldAccept(each));
    const transaction = kept.at(newest ? -1 : 0);
    if (transaction) chain.node.mempool.submit(transaction.decoded.bytes);
  },
  'change node': atWallet(async world => {
    const { url } = world.nodes.find(node => node !== world.node());
    await world.device.command('changeNode', { nodeUrl: url });
    await arrive(world);
  }),

  lock: ({ device }) => device.command('lock'),
  unlock: arrive,
  rescan: atWallet(({ device }) => device.command('rescan', { birthday: '' })),
  'fail writes': ({ device }, { after, count }) => device.disk.failWrites(after, count),
  /** With `after`, the thread lives through that many more writes, requests and messages. */
  kill({ device }, { thread: kind, after, withBrowser }) {
    const thread = device.threads[kind];
    if (!thread) return;
    thread.takesBrowser = withBrowser;
    if (after === undefined) thread.kill();
    else thread.killAfter(after);
  },
  'close browser': ({ device }) => device.close(),

  /** The user turns to the other device, and restores the wallet on it if there is none yet. */
  async 'other device'(world, { slowly }) {
    const { device: left, devices } = world;
    left.close();
    const other = devices.find(device => device !== left);
    const node = other ? world.nodes.find(({ url }) => url === other.nodeUrl) : world.nodes[1];
    if (slowly) node.lie(slowly, 1);
    if (other) world.device = other;
    else await world.addDevice(node.url);
    await arrive(world);
  },
};
