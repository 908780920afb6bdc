import { fold } from '@gloam/protocol';
import { type ComponentProps, type ReactNode, type SyntheticEvent, useState } from 'react';
import { count } from '../format.ts';
import { Dialog } from './dialog.tsx';
import { Item } from './list.tsx';

/** Rows beyond this many are reached by searching. */
const MAX_ROWS = 60;

export const SearchBox = ({
  label,
  value,
  onChange,
  autoFocus,
}: {
  label: string;
  value: string;
  onChange: (typed: string) => void;
  autoFocus?: boolean;
}): ReactNode => (
  <input
    type="search"
    aria-label="Search"
    placeholder={label}
    autoComplete="off"
    spellCheck={false}
    value={value}
    autoFocus={autoFocus}
    onChange={event => onChange(event.target.value)}
  />
);

/** The items whose text has every word that was typed. Those whose text starts with it come first. */
export function matching<Thing>(things: readonly Thing[], typed: string, textOf: (thing: Thing) => string): Thing[] {
  const words = fold(typed).split(/\s+/).filter(Boolean);
  if (words.length === 0) return [...things];
  const found = things
    .map(thing => ({ thing, text: fold(textOf(thing)) }))
    .filter(({ text }) => words.every(word => text.includes(word)));
  const rank = ({ text }: { text: string }) =>
    Number(!text.startsWith(`${words[0]} `)) + Number(!text.startsWith(words[0]!));
  return found.sort((a, b) => rank(a) - rank(b)).map(({ thing }) => thing);
}

interface PickerProps<Thing> {
  title: string;
  things: readonly Thing[];
  /** What is searched, with the name first. */
  textOf: (thing: Thing) => string;
  rowOf: (thing: Thing) => Omit<ComponentProps<typeof Item>, 'onClick'>;
  onPick: (thing: Thing) => void;
  onClose: () => void;
  /** Shown if there is nothing to choose from. */
  children?: ReactNode;
}

/** A dialog for searching a list and choosing one item. Enter chooses the first. */
export function Picker<Thing>({
  title,
  things,
  textOf,
  rowOf,
  onPick,
  onClose,
  children,
}: PickerProps<Thing>): ReactNode {
  const [typed, setTyped] = useState('');
  const found = matching(things, typed, textOf);
  const pick = (thing: Thing): void => {
    onPick(thing);
    onClose();
  };
  function pickFirst(event: SyntheticEvent): void {
    // React passes the event through the dialog to the form behind it.
    event.stopPropagation();
    event.preventDefault();
    if (found[0]) pick(found[0]);
  }
  return (
    <Dialog title={title} onClose={onClose}>
      {things.length === 0 ? (
        children
      ) : (
        <>
          <form onSubmit={pickFirst}>
            <SearchBox label="Search" autoFocus value={typed} onChange={setTyped} />
          </form>
          <ul className="list choices">
            {found.slice(0, MAX_ROWS).map((thing, i) => (
              <Item key={i} {...rowOf(thing)} onClick={() => pick(thing)} />
            ))}
            {found.length === 0 && <li className="muted">Nothing matches</li>}
            {found.length > MAX_ROWS && (
              <li className="muted small">Search to find {count(found.length - MAX_ROWS)} more</li>
            )}
          </ul>
        </>
      )}
    </Dialog>
  );
}
