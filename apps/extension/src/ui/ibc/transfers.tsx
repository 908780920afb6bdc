import { displayName, formatValue } from '@gloam/protocol';
import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { Badge } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { Loaded } from '../components/states.tsx';
import { shortAddress } from '../data/contacts.ts';
import { useRead } from '../data/read.ts';
import { useUnlocked } from '../wallet-state.ts';
import type { Channel } from './channels.tsx';

/** Each refresh makes a request for every channel. */
const EVERY_MS = 20_000;
const STATES = {
  pending: ['Pending', 'warn'],
  delivered: ['Delivered', 'good'],
  refunded: ['Refunded', 'bad'],
  'not known': ['Not known', undefined],
} as const;

export function Transfers({ channels }: { channels: Channel[] }): ReactNode {
  const { counterpartyContacts } = useUnlocked();
  const ids = channels.map(({ id }) => id);
  const query = useRead(['transfers', ids.join()], () => command('transfers', { channels: ids }), {
    everyMs: EVERY_MS,
  });
  if (query.data?.length === 0 || query.isPending) return null;
  return (
    <Card title="Your transfers">
      <Loaded query={query}>
        {transfers => (
          <ul className="list">
            {transfers.map(({ value, address, channel, state }, i) => {
              const to =
                counterpartyContacts.find(contact => contact.address === address)?.name ?? shortAddress(address);
              return (
                <Item
                  key={i}
                  title={<Money>{formatValue(value)}</Money>}
                  detail={`To ${displayName(to)} on ${channels.find(({ id }) => id === channel)?.chain ?? displayName(channel)}`}
                  value={<Badge tone={STATES[state][1]}>{STATES[state][0]}</Badge>}
                />
              );
            })}
          </ul>
        )}
      </Loaded>
    </Card>
  );
}
