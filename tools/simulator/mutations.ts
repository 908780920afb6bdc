// Each guard of the core, and the change to its source that takes it out.
import type { Patch } from './bundle.ts';

const inServices = (file: string, from: string, to: string): Patch => ({
  file: `packages/services/src/${file}.ts`,
  from,
  to,
});

const DEAD = (message: string) => `{ ...endedFields(record, now), stage: 'dead', problem: notPaid('${message}') }`;

const GUARDS = {
  // Before a signature.
  approval: [
    {
      file: 'packages/wallet/src/approvals/connected.ts',
      from: "if (decision !== 'approve') return decision;",
      to: '',
    },
  ],
  'form-id': [
    inServices('payments/next', 'if (head && stored) throw new AlreadyPaying();', ''),
    { file: 'packages/wallet/src/orders.ts', from: 'if (payments.has(id)) throw new AlreadyPaying();', to: '' },
  ],
  'offered-actions': [
    inServices('transactions/views', '(await viewIn(wallet, records, payment)).actions.includes(action)', 'true'),
  ],
  'due-rows': [inServices('payments/once', 'if (settled) throw new AlreadyPaying(settled);', '')],
  'conflict-check': [inServices('payments/once', 'unreplacedBy(candidate, payment, snapshot).length > 0', 'false')],
  'replacing-plan': [inServices('plan/replace', 'return doubtsIn(snapshot).flatMap', 'return [].flatMap')],
  'other-payments': [inServices('payments/rows', 'return [...paid, ...waiting];', 'return [];')],
  'other-devices': [inServices('state/paid', '!nullifiersIn(transaction!).some(', 'false && ![].some(')],
  'caught-up': [inServices('plan/list', 'await requireCaughtUp(call, payment.since);', '')],
  'same-list': [inServices('plan/list', 'if (isUnfinished && isSame &&', 'if (false &&')],
  'held-notes': [inServices('plan/holds', 'firm.size > 0 &&', 'false &&')],
  'repeat-warning': [inServices('plan/repeats', 'paid: await whatWasPaid()', 'paid: undefined')],
  'late-repeat-warning': [inServices('transactions/proposal', 'if (await wasPaid) return false;', 'return false;')],

  // Once a transaction has left the wallet.
  'alive-when-refused': [
    inServices('payments/advance', "inDoubt(record, now, 'refused', event.problem)", DEAD('The node refused it.')),
  ],
  'alive-when-silent': [inServices('payments/advance', "inDoubt(record, now, 'silent')", DEAD('It took too long.'))],
  'alive-with-site': [inServices('payments/advance', "return inDoubt(record, now, 'kept');", '{}')],
  'shown-when-site-leaves': [
    inServices(
      'payments/next',
      "if (event.type === 'broadcast') return false;",
      "if (event.type === 'site left') return true;",
    ),
  ],

  // Its outcome.
  'paid-needs-proof': [
    inServices(
      'payments/advance',
      "{ ...outstandingFields(record, now), stage: 'in block', id,",
      "{ ...endedFields(record, now), stage: 'paid', id,",
    ),
  ],
  'unpaid-needs-proof': [
    inServices(
      'transactions/verify',
      'const outcome = knownOutcome(record, snapshot);',
      `const gone = record.nullifiers.find(each => spentAt(each, snapshot));
       const isFetched = [...(await wallet.transactions()).values()].some(each => Number(each.height) === spentAt(gone, snapshot));
       const isMissing = gone && isFetched && !(await wallet.entries.transaction(record.id));
       const outcome = isMissing
         ? { is: 'outspent', nullifier: gone, height: spentAt(gone, snapshot) }
         : knownOutcome(record, snapshot);`,
    ),
  ],
  'signed-proof': [
    { file: 'packages/sync/src/anchor.ts', from: 'if (!equalBytes(block.header.appHash, appHash)) continue;', to: '' },
  ],
  'signed-tree': [inServices('payments/outcome', 'height > (snapshot.provenHeight ?? -1) ||', '')],
  'same-effect': [inServices('transactions/verify', 'return hasEffectOf(record, winner) ?', 'return true ?')],
  'proved-expiry': [inServices('transactions/verify', 'expiry > 0 && height >= expiry ?', 'expiry > 0 ?')],
  'ask-holders-only': [inServices('transactions/verify', '|| !record.nodes.includes(node.url)', '')],
  repair: [inServices('transactions/repair', '    rescan();', '')],
} satisfies Record<string, Patch[]>;

const together = (...guards: (keyof typeof GUARDS)[]): Patch[] => guards.flatMap(guard => GUARDS[guard]);

/** Some faults have several guards, any of which would do. These take out all of a fault's, and each has a saved history. */
export const FAULTS = {
  'pay-again-twice': together('offered-actions', 'due-rows', 'conflict-check', 'replacing-plan'),
  'list-paid-from-its-file': together('same-list', 'other-payments'),
  'list-paid-on-another-device': together('caught-up', 'repeat-warning'),
  'refused-but-relayed': together('alive-when-refused', 'other-payments'),
  'flipped-bit': together('unpaid-needs-proof'),
  'invented-spend': together('paid-needs-proof'),
};

export const MUTATIONS: Record<string, Patch[]> = { ...GUARDS, ...FAULTS };
