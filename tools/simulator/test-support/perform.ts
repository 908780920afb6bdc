import { checkChain, checkPayments, checkStored, mishapsIn } from './rules.ts';
import { readScreens } from './screens.ts';
import { STEPS } from './steps.ts';
import { pass } from './threads.ts';

/** Long enough for whatever needs no block and no proof. */
const STEP_MS = 200;

const stateOf = ({ status, doubt, kind }) => `${kind}: ${status}${doubt ? ` (${doubt})` : ''}`;

function describe({ chain, device, tabs }, payments = []) {
  const sync = device.state?.sync;
  const state = sync ? `${sync.state} at ${sync.height}` : (device.state?.phase ?? 'off');
  const prompt = device.window?.prompt;
  const { step, problem = '' } = tabs.at(-1)?.sending ?? {};
  const shown = payments.filter(({ view }) => view);
  return [
    `block ${chain.height()}, ${device.name} ${state}${prompt ? `, asks '${prompt.kind}'` : ''}`,
    ...(step ? [`last tab: ${step} ${problem}`] : []),
    ...shown.map(({ thing, view }) => `thing ${thing} ${stateOf(view)} [${view.actions}] ${view.problem ?? ''}`),
  ];
}

function noteLies({ nodes, device, approvals, chain }) {
  // Only a payment that is still open on this device has the proofs that show a spend to be invented.
  const isOpenHere = transaction =>
    approvals.some(each => each.effectHash === transaction.effectHash && each.device === device) &&
    chain.wouldAccept(transaction);
  const seen = (device.inventions ??= new Set());
  for (const transaction of nodes.flatMap(node => [...node.invented.keys()])) {
    if (!seen.has(transaction)) device.wasDeprived ||= !isOpenHere(transaction);
    seen.add(transaction);
  }
  device.wasMisled ||= nodes.some(node => node.tells('altersHistory'));
  device.wasDeprived ||= nodes.some(node => node.tells('hides'));
}

/** Takes one step, and checks every rule. */
export async function perform(world, step) {
  if (world.failure) return;
  const approvalsBefore = world.approvals.length;
  const mishapsBefore = mishapsIn(world);
  await STEPS[step.do](world, step);
  noteLies(world);
  await pass(STEP_MS);
  // Any event starts the wallet's thread again.
  if (world.device.isOpen && !world.device.wallet) {
    world.device.wake();
    await pass(STEP_MS);
  }

  const payments = await readScreens(world);
  checkChain(world);
  for (const approval of world.approvals.slice(approvalsBefore)) checkStored(world, approval, mishapsBefore);
  if (payments) checkPayments(world, payments);
  for (const payment of payments ?? []) {
    const state = payment.view && stateOf(payment.view);
    if (state !== payment.lastState) world.count(state);
    payment.lastState = state;
  }
  // The log has only what a step changed.
  const lines = describe(world, payments);
  const news = lines.filter(line => !world.lastLines?.includes(line));
  world.lastLines = lines;
  world.log.push(JSON.stringify(step), ...news.map(line => `    ${line}`.trimEnd()));
}
