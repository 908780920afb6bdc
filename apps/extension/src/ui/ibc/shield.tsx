import { parseAddress } from '@gloam/protocol/address';
import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import { type ReactNode, useState } from 'react';
import { Choice } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { AccountField } from '../fields/account.tsx';
import { AddressCard } from '../receive/address-card.tsx';
import { useAddress } from '../receive/use-address.ts';
import { view } from '../services.ts';
import { ChannelDoubt, ChannelField, type Channels, useFarId, WithChannels } from './channels.tsx';

const FORMS = [
  { value: 'usual', label: 'Usual' },
  { value: 'compat', label: 'Bech32' },
  { value: 'transparent', label: 'Short' },
] as const;

function Deposit({ all: channels, expertSwitch }: Channels): ReactNode {
  const [channelId, setChannelId] = useState<string>();
  const [account, setAccount] = useState(0);
  const [form, setForm] = useState<(typeof FORMS)[number]['value']>('usual');
  const channel = channels.find(({ id }) => id === channelId) ?? channels[0]!;
  // A new one for each chain, so that deposits from two are not linked.
  const fresh = useAddress(account, channels.indexOf(channel) + 1);
  const transparent = useRead(
    ['transparent address'],
    async signal => (await view.transparentAddress({}, { signal })).encoding,
  );
  const farId = useFarId(channel);
  const isShort = form === 'transparent';
  return (
    <>
      <div className="pair">
        <ChannelField label="From" channels={channels} value={channel} onChange={setChannelId} />
        {!isShort && <AccountField label="Into" value={account} onChange={setAccount} />}
      </div>
      <ChannelDoubt channel={channel} />
      <p className="whole">
        In your wallet for <strong>{channel.chain}</strong>, make an IBC transfer through{' '}
        <strong>{farId ?? 'its channel to Penumbra'}</strong> to this address.
      </p>
      <Notice tone="warn">
        The asset, the amount, your address on that chain and this address become public.{' '}
        {isShort
          ? 'The short address never changes, so all that you shield with it is linked. It pays account 0.'
          : 'This one is fresh, so it says nothing else about you.'}
      </Notice>
      <Loaded query={isShort ? transparent : fresh}>
        {address => <AddressCard address={form === 'compat' ? bech32CompatAddress(parseAddress(address)) : address} />}
      </Loaded>
      <Choice label="Form of the address" options={FORMS} value={form} onChange={setForm} />
      <p className="muted small">
        Try Bech32 if the other chain refuses the usual form, and the short one if it refuses long addresses.
      </p>
      {expertSwitch}
    </>
  );
}

export const Shield = (): ReactNode => (
  <Page title="Shield">
    <WithChannels>{channels => <Deposit {...channels} />}</WithChannels>
  </Page>
);
