// What must hold after every step, between what the wallet says and the true chain.
import { nameOf } from './things.ts';

const UNPAID = ['not paid', 'cancelled', 'replaced'];

const transactionsOf = ({ chain }, { effectHash }) =>
  [...chain.transactions.values()].filter(transaction => transaction.effectHash === effectHash);

const hasLanded = (world, approval) => transactionsOf(world, approval).some(({ height }) => height !== undefined);

/** A site that has the signatures can build the transaction whenever it likes. */
function canLand(world, approval) {
  const { chain } = world;
  if (transactionsOf(world, approval).some(chain.wouldAccept)) return true;
  return !!approval.isWithSite && chain.couldAccept(approval.plan);
}

export function checkChain(world) {
  const { chain, approvals } = world;
  for (const { amounts } of chain.landed()) {
    const twice = amounts.find(amount => chain.timesPaid(amount) > 1);
    if (twice) world.fail('paid twice', `The chain has paid ${nameOf(twice)} twice.`);
  }
  for (const { id, effectHash, actions } of chain.transactions.values()) {
    const spends = actions.some(({ action }) => action.case === 'spend');
    if (spends && !approvals.some(approval => approval.effectHash === effectHash)) {
      world.fail('signed unapproved', `Transaction ${id} has left the wallet, and the user did not approve it.`);
    }
  }
}

function checkPaid(world, { view, approvals, thing }) {
  const { chain } = world;
  const fail = what => world.fail('paid but not on the chain', `Thing ${thing} is '${view.status}', and ${what}.`);
  for (const { id, height, isVerified } of view.landed) {
    if (isVerified && chain.transactions.get(id)?.height !== height) fail(`block ${height} does not have ${id}`);
  }
  if (view.rows) {
    const paid = world.lists.get(thing)?.filter(amount => chain.timesPaid(amount) > 0).length ?? Infinity;
    const claimed = view.status === 'paid' ? view.rows.total : view.rows.paid;
    if (claimed > paid) fail(`it counts ${claimed} rows as paid, of which the chain has ${paid}`);
  } else if (view.status === 'paid') {
    const isLanded =
      approvals.length > 0 && view.kind !== 'claim'
        ? approvals.some(approval => !approval.isCancellation && hasLanded(world, approval))
        : chain.transactions.get(view.transactionId)?.height !== undefined;
    if (!isLanded) fail('the chain has no transaction of it');
  }
}

function checkUnpaid(world, payment) {
  const { view, approvals, thing } = payment;
  const fail = what => world.fail('not paid but can land', `Thing ${thing} is '${view.status}', and ${what}.`);
  // A site may have one plan approved twice. Its transaction then belongs to either payment.
  const isShared = approval =>
    world.approvals.some(other => other.planName === approval.planName && other.payment !== approval.payment);
  const paying = approvals.filter(approval => !approval.isCancellation && !isShared(approval));
  if (view.rows) {
    const taken = paying.filter(approval => hasLanded(world, approval) || canLand(world, approval));
    const free = view.rows.total - new Set(taken.flatMap(({ amounts }) => amounts)).size;
    if (UNPAID.includes(view.status) && view.rows.due > free) {
      fail(`it counts ${view.rows.due} rows as due, though all but ${free} have landed or still can`);
    }
  } else if (UNPAID.includes(view.status)) {
    if (paying.some(approval => hasLanded(world, approval))) fail('a transaction of it is on the chain');
    const amounts = paying.flatMap(approval => approval.amounts);
    const isAlike = other => other.amounts.some(amount => amounts.includes(amount));
    const hasOther = world.approvals.some(other => other.payment !== payment && isAlike(other));
    if (view.status === 'replaced' && amounts.length > 0 && !hasOther) fail('no other payment does the same');
    if (paying.some(approval => canLand(world, approval))) fail('the chain would take a transaction of it');
  }
}

/** Home shows a payment until it has ended well, or the user has been told what became of it. */
function checkShown(world, payment) {
  const { view, thing, approvals, isGone, isOnHome, isDismissed } = payment;
  if (approvals.length === 0 || isOnHome || isDismissed) return;
  if (['paid', 'cancelled', 'replaced'].includes(view?.status)) return;
  if (isGone) return world.fail('vanished', `The wallet no longer has thing ${thing}.`);
  const isTold = world.tabs.some(({ sending }) => sending?.step === 'failed' && sending.paymentId === view.id);
  if (view.status === 'not paid' && isTold) return;
  world.fail('vanished', `Thing ${thing} is '${view.status}', and Home does not show it.`);
}

/** It grows with each thing that may keep an approval from being stored, and each time that someone is told of a failure. */
export function mishapsIn({ device, tabs, checkouts }) {
  const failedTabs = tabs.filter(({ sending }) => sending?.step === 'failed');
  const refusedSites = [...checkouts.values()].flatMap(({ calls }) => calls.filter(({ error }) => error));
  return device.deaths + device.disk.failures + failedTabs.length + refusedSites.length;
}

/** For an approval that has just been given. A window that asks again has said why. */
export function checkStored(world, approval, mishapsBefore) {
  const { device } = world;
  const isHeldUp = device.threads.engine.isDead || world.node().lies.size > 0 || device.state?.sync?.state !== 'synced';
  const isStored = each => each.payment && each.planName === approval.planName;
  if (approval.isConfirmation && world.approvals.some(isStored)) return;
  if (approval.payment || device.window?.prompt || isHeldUp || mishapsIn(world) > mishapsBefore) return;
  world.fail('vanished', 'The user approved a payment, and the wallet neither has it nor says why.');
}

export function checkPayments(world, payments) {
  for (const payment of payments) {
    checkShown(world, payment);
    if (payment.isGone) continue;
    checkPaid(world, payment);
    checkUnpaid(world, payment);
  }
}
