// The user, who means each thing once, and reads what the wallet says.
import { jsonOptions } from '@penumbra-zone/protobuf';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { OWN_ORIGIN } from './device.ts';
import { amountsIn, thingOf } from './things.ts';
import { pass } from './threads.ts';
import { nameOfPlan, PASSWORD } from './world.ts';

/** The wallet warns of a repeat for a week. Someone who types a payment again after that may well mean it again. */
export const REPEAT_MS = 6 * 86_400_000;

/** Opens the browser and unlocks the wallet, as far as need be. Says whether it is unlocked. */
export async function arrive({ device, chain }) {
  if (!device.isOpen) device.openedAt = chain.height();
  device.wake();
  await pass(0);
  if (device.state?.phase === 'locked') await device.command('unlock', { password: PASSWORD });
  if (device.state?.phase !== 'unlocked') return false;
  device.nodeUrl = device.state.node.url;
  // After a week away the wallet asks whether to trust the validators. No lie here changes them.
  const id = device.state.sync?.offeredSet;
  if (id) await device.command('acceptValidators', { id });
  return device.state?.phase === 'unlocked';
}

/** Sends from a page of the wallet's own, which shows each step until it is closed. */
export function send(world, request, thing) {
  const { device } = world;
  const thread = device.threads.wallet;
  const tab = { device, thread, request, thing, sending: undefined };
  const watch = sending => void (thread.isDead || (tab.sending = structuredClone(sending)));
  const started = device.start(wallet => wallet.send(request, watch));
  tab.close = () => {
    thread.post(() => started.result?.());
    tab.isClosed = true;
  };
  world.tabs.push(tab);
}

/**
 * What no wallet can prevent is left out here. A device cannot know of another's transaction until that is in a block,
 * and knows of blocks only what its node tells it. So the user remembers those cases, and denies.
 */
function onlyTheUserKnows({ approvals, chain, device }, amount) {
  if (!approvals.some(each => each.device !== device && each.amounts.includes(amount))) return false;
  const paid = chain.landed().find(({ amounts }) => amounts.includes(amount));
  // A wallet that is this close to the tip counts as keeping up, and gives no warning for the blocks that it lacks.
  const { height = -Infinity } = device.state?.sync ?? {};
  const isJustBehind = paid?.height > height && chain.height() - height <= 10;
  return !paid || paid.height > device.openedAt || isJustBehind || device.wasMisled;
}

/**
 * The user heeds a warning only when starting afresh on something approved before, as from a new form, a site or another
 * device. Whatever goes on with a payment that this device has must be safe even for someone who reads no warning.
 */
function heedsWarnings({ approvals, device, tabs, payments }, amounts) {
  const earlier = approvals.filter(each => each.amounts.some(amount => amounts.includes(amount)));
  if (earlier.length === 0) return false;
  if (earlier.some(each => each.device !== device) || device.window.told.requester?.origin !== OWN_ORIGIN) return true;
  // A page that has closed, or was left behind by a lock, may still have a request waiting.
  const mayBeAsking = ({ thread, sending, isClosed }) =>
    !thread.isDead && (isClosed || ['planning', 'approval'].includes(sending?.step));
  const isNew = ({ request, sending }) => !sending?.paymentId && !payments.has(`${device.name} ${request.id}`);
  return tabs.some(tab => tab.thing === thingOf(amounts[0]) && mayBeAsking(tab) && isNew(tab));
}

/** Approves what the window shows, unless there is a reason to think that it pays something twice. */
export function decide(world) {
  const { device } = world;
  const { window } = device;
  const summary = window.prompt.summary ?? window.prompt.offer?.summary;
  if (!summary) return window.answer({ decision: 'deny' });
  const plan = TransactionPlan.fromJsonString(summary.raw, jsonOptions);
  const amounts = amountsIn(plan.actions);
  const kinds = summary.warnings.map(({ kind }) => kind);
  const isWarned = kinds.includes('repeat') && heedsWarnings(world, amounts);
  if (isWarned || amounts.some(amount => onlyTheUserKnows(world, amount))) {
    world.count(isWarned ? 'denied: warned of a repeat' : 'denied: under way on another device');
    return window.answer({ decision: 'deny' });
  }
  world.count(kinds.includes('replaces') ? 'approved: a replacement' : 'approved');
  world.approvals.push({
    device,
    plan,
    planName: nameOfPlan(plan),
    amounts,
    // A swap whose quote has moved while it was with its signer is put to the user again.
    isConfirmation: window.prompt.kind === 'sign',
  });
  window.answer({ decision: 'approve' });
}

/** Takes the wallet's request to its signer, and brings the answer back. A threshold wallet has two rounds. */
async function sign(world, key) {
  const { device } = world;
  const id = { walletId: device.state.wallet.id, key };
  const step = (await device.command('signingSession', id)).result?.step;
  const message = step && (await world.answerStep(step, key));
  if (message) await device.command('answerSigningSession', { ...id, message });
  else if (step) await device.command('restartSigningSession', id);
  if (message && step.round === 1 && device.state?.wallet) await sign(world, key);
}

/** Presses a button of a payment, whether or not the wallet still offers it. */
export async function press(world, payment, action) {
  const { device } = world;
  const { id, key } = payment.view;
  if (action === 'retry' || action === 'cancel') return send(world, { [action]: id });
  if (action === 'sign') return sign(world, key);
  if (action === 'stop signing') {
    const { error } = await device.command('cancelSigningSession', { walletId: device.state.wallet.id, key });
    payment.isDismissed ||= !error;
    return;
  }
  if (action === 'resend') return device.command('resendPayment', { id });
  if (action === 'ask') {
    world.asked.push({ url: device.nodeUrl, nullifiers: payment.nullifiers });
    return device.command('askAboutPayment', { id });
  }
  const { error } = await device.command('dismissPayment', { id });
  payment.isDismissed ||= !error;
}
