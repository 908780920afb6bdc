import { addressAt } from '@gloam/crypto-wasm';
import { formatAddress } from '../../address.ts';
import { quoted } from '../actions/words.ts';
import type { WarningContext, Repeats, Warning } from './context.ts';

/** People compare only the ends of an address. This many characters at one end match by chance once in a million. */
const COMPARED_CHARACTERS = 4;

const dataOf = (address: string): string => address.slice(address.lastIndexOf('1') + 1);

function resembles(a: string, b: string): boolean {
  const one = dataOf(a);
  const other = dataOf(b);
  return (
    one.slice(0, COMPARED_CHARACTERS) === other.slice(0, COMPARED_CHARACTERS) ||
    one.slice(-COMPARED_CHARACTERS) === other.slice(-COMPARED_CHARACTERS)
  );
}

/** The addresses outside the wallet that a plan pays, on Penumbra or on another chain. */
const externalRecipientsIn = ({ plan, review }: Pick<WarningContext, 'plan' | 'review'>): Set<string> =>
  new Set([
    ...review.recipients.flatMap(({ address, account }) => (account === undefined ? formatAddress(address) : [])),
    ...plan.actions.flatMap(({ action }) =>
      action.case === 'ics20Withdrawal' ? action.value.destinationChainAddress : [],
    ),
  ]);

const PAID = {
  link: 'This wallet has paid this link already. You may be paying twice.',
  lately:
    'You paid the same amount, with the same memo, to the same address in the last week. You may be paying twice.',
  meanwhile:
    'Since you first tried this, you have paid the same amount to the same address, with another memo. You may be paying twice.',
  unknown:
    'Gloam does not have all of this wallet’s history yet, so it cannot tell whether you have paid this already.',
};

const ON_ITS_WAY = 'An earlier payment like this one is still on its way. You may be paying twice.';

function doubtWarning({ name, effect }: Repeats['doubts'][number]): Warning {
  const texts = {
    none: `“${name}” is in doubt, and this does not replace it. Both may be paid.`,
    retries: `This replaces “${name}”, which is in doubt. Only one of the two can be paid.`,
    displaces: `This uses the money of “${name}”, which is in doubt. Only one of the two can be paid, and the other will need paying again.`,
    cancels: `This cancels “${name}”, unless that gets into a block first.`,
  };
  return { kind: effect === 'none' ? 'repeat' : 'replaces', text: texts[effect] };
}

export function repeatWarnings({ repeats: { isOnItsWay, doubts, paid } }: WarningContext): Warning[] {
  const warnings: Warning[] = [];
  if (paid) warnings.push({ kind: 'repeat', text: PAID[paid] });
  if (isOnItsWay) warnings.push({ kind: 'repeat', text: ON_ITS_WAY });
  // A payment can have several transactions in doubt.
  const byText = new Map(doubts.map(doubtWarning).map(warning => [warning.text, warning]));
  return [...warnings, ...byText.values()];
}

function subjectFor(newRecipients: number, allRecipients: number): string {
  if (allRecipients === 1) return 'The recipient is';
  return newRecipients === 1 ? 'One recipient is' : `${newRecipients} recipients are`;
}

export function recipientWarnings(given: WarningContext): Warning[] {
  const { review, context, contacts, paid } = given;
  const external = externalRecipientsIn(given);
  const unsaved = [...external].filter(address => !contacts.some(contact => contact.address === address));
  if (unsaved.length === 0) return [];

  const accounts = new Set([0, ...review.spent.map(({ account }) => account)]);
  const trusted = [
    ...contacts.map(({ name, address }) => ({ address, owner: `that of your contact ${quoted(name)}` })),
    ...Array.from(accounts, account => ({
      address: formatAddress(addressAt(context.key, { account })),
      owner: `that of your account ${account}`,
    })),
  ];
  const familiar = [...trusted, ...Array.from(paid, address => ({ address, owner: 'one that you have paid' }))];
  const lookalikes = unsaved.flatMap((address): Warning[] => {
    // A lookalike of a contact's or the wallet's own address still gets a warning, even if it has been paid before.
    const original = (paid.has(address) ? trusted : familiar).find(known => resembles(known.address, address));
    if (!original) return [];
    return [
      { kind: 'lookalike', text: `A recipient's address starts or ends like ${original.owner}, but is another.` },
    ];
  });

  const { length } = unsaved.filter(address => !paid.has(address));
  if (length === 0) return lookalikes;
  const who = subjectFor(length, external.size);
  const text = `${who} not in your contacts or your recent payments. Check the whole address.`;
  return [...lookalikes, { kind: 'new recipient', text }];
}
