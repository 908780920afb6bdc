import { formatAddress, isUnnamed, list, netOf, parseAddress, quantityOf, STAKING_TOKEN } from '@gloam/protocol';
import { amountOf } from '@gloam/protocol/portfolio';
import { channelOfDenom, needsShortAddress, NOBLE_USDC } from '@gloam/protocol/registry';
import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type ReactNode, useEffect, useEffectEvent, useId, useState } from 'react';
import { Choice } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Loaded } from '../components/states.tsx';
import { keyOf, nameOf, readAssets, useAssets } from '../data/assets.ts';
import { useDraft } from '../data/drafts.tsx';
import { useRead } from '../data/read.ts';
import { AccountField } from '../fields/account.tsx';
import { AssetField } from '../fields/asset.tsx';
import { AddressCard } from '../receive/address-card.tsx';
import { view } from '../services.ts';
import { useUnlocked } from '../wallet-state.ts';
import { ChannelDoubt, ChannelField, type Channels, useCounterpartyId, WithChannels } from './channels.tsx';
import { KeplrSteps } from './keplr-steps.tsx';

const FORMS = [
  { value: 'usual', label: 'Usual' },
  { value: 'compat', label: 'Bech32' },
  { value: 'transparent', label: 'Short' },
] as const;
type AddressForm = (typeof FORMS)[number]['value'];

/**
 * A deposit takes a while, and the user is in another wallet meanwhile. So the draft keeps its address, and the height
 * at which that was made.
 */
const BLANK = {
  channel: '',
  asset: '',
  account: 0,
  form: '' as AddressForm | '',
  addresses: {} as Record<string, { address: string; height: number }>,
};

/** The notes that an address received over IBC after a height. */
async function readDeposits(address: string, height: number, signal: AbortSignal): Promise<SpendableNoteRecord[]> {
  const to = parseAddress(address);
  const notes = await Array.fromAsync(view.notes({ includeSpent: true }, { signal }), ({ noteRecord }) => noteRecord!);
  return notes.filter(
    ({ note, source, heightCreated }) =>
      source?.source.case === 'ics20Transfer' && heightCreated > height && to.equals(note?.address),
  );
}

function Arrivals({ address, height }: { address: string; height: number }): ReactNode {
  const { data: notes = [] } = useRead(['deposits', address, height], signal => readDeposits(address, height, signal), {
    live: true,
  });
  const { metadataOf = () => undefined } = useRead(['deposited', notes.length], readAssets).data ?? {};
  const values = netOf(notes.map(record => quantityOf(amountOf(record), record.note!.value!.assetId!, metadataOf)));
  return (
    <div role="status">
      {values.length > 0 ? (
        <Notice tone="good">{`${list(values)} has arrived, and is shielded.`}</Notice>
      ) : (
        <p className="muted small">Nothing has arrived at this address yet.</p>
      )}
    </div>
  );
}

function Deposit({ all: channels, expertSwitch }: Channels): ReactNode {
  const { values, bind, change } = useDraft('shield', BLANK);
  const { registry, sync } = useUnlocked();
  const known = useAssets().data;
  const channel = channels.find(({ id }) => id === values.channel) ?? channels[0]!;
  const offered = registry
    ? (known?.all.filter(asset => channelOfDenom(asset.base) === channel.id && !isUnnamed(asset)) ?? [])
    : [];
  const assets = [...offered.toSorted((a, b) => Number(b.priorityScore - a.priorityScore)), STAKING_TOKEN];
  const asset = assets.find(each => keyOf(each) === values.asset) ?? assets[0]!;
  const form = values.form || (needsShortAddress(channel.id, registry?.channels ?? []) ? 'transparent' : 'usual');
  const isShort = form === 'transparent';
  const counterpartyId = useCounterpartyId(channel);

  // Each chain gets its own address, so that deposits from two chains are not linked.
  const place = isShort ? 'short' : `${channel.id} ${values.account}`;
  const kept = values.addresses[place];
  async function readAddress(signal: AbortSignal): Promise<string> {
    if (isShort) return (await view.transparentAddress({}, { signal })).encoding;
    return formatAddress(
      (await view.ephemeralAddress({ addressIndex: { account: values.account } }, { signal })).address!,
    );
  }
  const [round, setRound] = useState(0);
  const query = useRead(['deposit address', useId(), place, round], readAddress, { enabled: !kept });
  const keep = useEffectEvent((address: string) =>
    change({ addresses: { ...values.addresses, [place]: { address, height: sync?.height ?? 0 } } }),
  );
  useEffect(() => {
    if (!kept && query.data) keep(query.data);
  }, [kept, query.data]);

  function renew(): void {
    setRound(round + 1);
    change({ addresses: Object.fromEntries(Object.entries(values.addresses).filter(([other]) => other !== place)) });
  }

  const choices = (
    <>
      <div className="pair">
        <ChannelField
          label="From"
          channels={channels}
          value={channel}
          onChange={id => change({ channel: id, form: '' })}
        />
        {offered.length > 0 && (
          <AssetField
            label="Asset"
            assets={assets}
            value={asset}
            onChange={chosen => change({ asset: keyOf(chosen) })}
          />
        )}
      </div>
      {!isShort && <AccountField label="Into" {...bind('account')} />}
      <ChannelDoubt channel={channel} />
      {registry && asset.base === NOBLE_USDC && (
        <Notice tone="warn">Circle is ending USDC on Noble. Use Injective’s instead.</Notice>
      )}
    </>
  );
  return (
    <div className="stack columns">
      <div className="stack">
        {choices}
        {kept ? (
          <>
            <Arrivals {...kept} />
            <AddressCard address={form === 'compat' ? bech32CompatAddress(parseAddress(kept.address)) : kept.address}>
              {!isShort && <button onClick={renew}>New address</button>}
            </AddressCard>
          </>
        ) : (
          <Loaded query={query}>{() => null}</Loaded>
        )}
      </div>
      <div className="stack">
        <KeplrSteps
          chain={channel.chain}
          counterpartyId={counterpartyId}
          asset={offered.length > 0 ? nameOf(asset).replace(/\.\w+$/, '') : undefined}
        />
        <Notice tone="warn">
          The asset, the amount, your address on that chain and this address become public.{' '}
          {isShort
            ? 'The short address never changes, so all that you shield with it is linked. It pays account 0.'
            : 'This one is new, so it says nothing else about you.'}
        </Notice>
        <details>
          <summary>If that chain refuses the address</summary>
          <div className="disclosed">
            <Choice label="Form of the address" options={FORMS} value={form} onChange={bind('form').onChange} />
          </div>
        </details>
        {expertSwitch}
      </div>
    </div>
  );
}

export const Shield = (): ReactNode => (
  <Page title="Shield">
    <WithChannels>{channels => <Deposit {...channels} />}</WithChannels>
  </Page>
);
