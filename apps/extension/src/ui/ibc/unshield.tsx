import { toAmount } from '@gloam/protocol/amount';
import { STAKING_TOKEN } from '@gloam/protocol/assets';
import { channelOfDenom, closedWayOut } from '@gloam/protocol/registry/channels';
import { typeAmount } from '@gloam/protocol/typed-amount';
import { type ReactNode, useState } from 'react';
import { Checkbox, Field, Form } from '../components/form.tsx';
import { NodeLearns, Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { nameOf } from '../data/assets.ts';
import type { Holding } from '../data/holdings.ts';
import { AccountField } from '../fields/account.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { Funded } from '../fields/funded.tsx';
import { useCheck } from '../fields/use-check.ts';
import { useSource } from '../fields/use-source.ts';
import { planned, useTransact } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { ChannelDoubt, ChannelField, type Channels, WithChannels } from './channels.tsx';
import { parseFarAddress } from '@gloam/protocol/registry/far-address';

function Withdrawal({
  holdings,
  first,
  channels: { all: channels, expertSwitch },
}: {
  holdings: Holding[];
  first: Holding;
  channels: Channels;
}): ReactNode {
  const transact = useTransact();
  const { account, setAccount, assets, asset, setAsset, available } = useSource(holdings, first);
  const [channelId, setChannelId] = useState<string>();
  const [to, setTo] = useState('');
  const [typed, setTyped] = useState('');
  const [useTransparentAddress, setTransparent] = useState(false);
  const listed = useUnlocked().registry?.channels ?? [];
  const origin = channelOfDenom(asset.base);
  const closed = closedWayOut(asset.base, listed);
  // An asset whose own channel is not on offer starts on none: any other would turn it into a different token.
  const channel = channels.find(({ id }) => id === (channelId ?? origin)) ?? (origin ? undefined : channels[0]);
  const prefix = listed.find(({ id }) => id === channel?.id)?.prefix;
  const readAddress = (typed: string): string => parseFarAddress(typed, channel?.id ?? '', listed);

  function chooseAsset(chosen: typeof asset): void {
    setAsset(chosen);
    setChannelId(undefined);
  }

  async function withdraw(): Promise<void> {
    if (!channel) throw new Error('Choose the chain to send it to.');
    const withdrawal = {
      destinationChainAddress: readAddress(to),
      amount: toAmount(positiveAmount(typed, asset)),
      denom: { denom: asset.base },
      sourceChannel: channel.id,
      useTransparentAddress,
    };
    if (await transact('Unshield', () => planned(account, { ics20Withdrawals: [withdrawal] }))) setTyped('');
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={withdraw}>
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <AssetField label="Asset" assets={assets} value={asset} onChange={chooseAsset} />
      </div>
      <AmountField
        {...{ asset, available }}
        value={typed}
        onChange={setTyped}
        // The fee needs some of the UM.
        onMax={asset.base === STAKING_TOKEN.base ? undefined : () => setTyped(typeAmount(available, asset))}
      />
      <ChannelField label="To the chain" channels={channels} value={channel} onChange={setChannelId} />
      {closed && (
        <Notice tone="warn">
          The way out for {nameOf(asset)} is closed: its channel to {closed.name} has expired. It can still be swapped.
        </Notice>
      )}
      <ChannelDoubt channel={channel} />
      {origin && channel && origin !== channel.id && (
        <Notice tone="warn">
          This {nameOf(asset)} came through {origin}. Sent through another channel it arrives as a different token,
          which few will accept.
        </Notice>
      )}
      <Field
        label="Address on that chain"
        rows={2}
        className="address"
        placeholder={prefix && `${prefix}1…`}
        value={to}
        onChange={setTo}
        problem={useCheck(to, readAddress)}
      />
      <Notice tone="warn">
        The asset, the amount and that address become public.{' '}
        {useTransparentAddress
          ? 'So does your short address, which links all transfers that use it.'
          : 'Your other balances and addresses stay hidden.'}{' '}
        A transfer that fails is refunded.
      </Notice>
      <Checkbox
        label="That chain needs a short return address"
        checked={useTransparentAddress}
        onChange={setTransparent}
      />
      {expertSwitch}
      <NodeLearns>which channel you chose when you press Review</NodeLearns>
    </Form>
  );
}

export const Unshield = (): ReactNode => (
  <Page title="Unshield">
    <WithChannels>
      {channels => (
        <Funded verb="unshield">{(holdings, first) => <Withdrawal {...{ holdings, first, channels }} />}</Funded>
      )}
    </WithChannels>
  </Page>
);
