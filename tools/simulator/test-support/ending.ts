// The nodes turn honest, and the user takes what the wallet offers. Every payment must then end, and free its notes.
import { assetKey } from '@gloam/protocol';
import { perform } from './perform.ts';
import { paymentsOf } from './steps.ts';
import { UM } from './things.ts';

const MAX_ROUNDS = 16;
const ENDED = ['paid', 'not paid', 'cancelled', 'replaced'];
/** Every wait of the wallet's has run out after this. */
const LONG_MINUTES = 20;

/** A retry that has been denied is not tried for ever. */
function actionFor({ view, device }, tried) {
  // As Home advises, once a scan through an honest node has not found the money.
  if (view.lacksNotes && !device.wasDeprived && view.actions.includes('dismiss')) return 'dismiss';
  const order = ENDED.includes(view.status) ? ['retry'] : ['sign', 'ask', 'resend', 'retry', 'cancel'];
  const offered = order.filter(action => view.actions.includes(action));
  const timesOf = action => tried.filter(each => each === action).length;
  const least = offered.toSorted((one, other) => timesOf(one) - timesOf(other))[0];
  return ENDED.includes(view.status) && view.kind !== 'claim' && timesOf('retry') > 0 ? undefined : least;
}

async function answerWindows(world) {
  for (let windows = 0; world.device.window && windows < 20 && !world.failure; windows++) {
    await perform(world, { do: world.device.window.prompt ? 'approve' : 'close window' });
  }
}

async function fundsProblem({ device, chain }) {
  const { result: funds, error } = await device.command('funds');
  if (!funds) return `The wallet gives no funds: ${error?.message ?? 'it does not answer'}`;
  for (const [asset, balance] of chain.balances()) {
    const { available = 0n, held = 0n } = funds.find(each => each.account === 0 && each.asset === asset) ?? {};
    if (available === balance && held === 0n) continue;
    const name = asset === assetKey(UM) ? 'UM' : 'gm';
    return `The wallet has ${available} of ${name} available and ${held} held, and the chain has ${balance}.`;
  }
  return undefined;
}

async function endOnDevice(world) {
  const { device } = world;
  const tried = new Map();
  const own = () => [...world.payments.values()].filter(each => each.device === device && each.view && !each.isGone);
  let problem;
  for (let round = 1; round <= MAX_ROUNDS && !world.failure; round++) {
    await perform(world, { do: 'unlock' });
    await answerWindows(world);
    let hasActed = false;
    for (const payment of own()) {
      const action = actionFor(payment, tried.get(payment) ?? []);
      if (!action || world.failure) continue;
      tried.set(payment, [...(tried.get(payment) ?? []), action]);
      const at = paymentsOf(world, payment.thing).indexOf(payment);
      await perform(world, { do: 'press', action, thing: payment.thing, payment: at });
      await answerWindows(world);
      hasActed = true;
    }

    // One that the user has dismissed may stay in doubt, since nothing can prove that a node has forgotten it.
    const open = own().find(({ view, isDismissed }) => !ENDED.includes(view.status) && !(isDismissed && view.doubt));
    const funds = open ? undefined : await fundsProblem(world);
    problem = open && ['never ends', `Thing ${open.thing} stays '${open.view.status}', with [${open.view.actions}].`];
    problem ??= funds && ['wrong funds', funds];
    problem ??= world.chain.unclaimedSwaps() > 0 ? ['never ends', 'A swap is not claimed.'] : undefined;
    if (!problem && !hasActed) return;

    // No proof shows that a block has nothing more for a wallet, so only a rescan finds what a node has hidden, or
    // a spend that it has invented of a transaction that the device is not following.
    if ((funds || open?.view.lacksNotes) && device.wasDeprived && round >= MAX_ROUNDS / 4) {
      device.wasDeprived = false;
      world.count('rescanned for what a node hid');
      await perform(world, { do: 'rescan' });
    }
    if (round % 3 === 0) await perform(world, { do: 'sleep', minutes: LONG_MINUTES });
    await perform(world, { do: 'blocks', count: 5 });
  }
  if (problem) world.fail(...problem);
}

export async function endHistory(world) {
  await perform(world, { do: 'turn honest' });
  for (const device of world.devices) {
    device.disk.failWrites(0, 0);
    for (const thread of Object.values(device.threads)) thread.killAfter(Infinity);
  }
  await endOnDevice(world);
  if (world.devices.length === 1 || world.failure) return;
  await perform(world, { do: 'other device' });
  await endOnDevice(world);
}
