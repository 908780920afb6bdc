import { toAmount } from '@gloam/protocol/amount';
import { STAKING_TOKEN } from '@gloam/protocol/assets';
import { typeAmount } from '@gloam/protocol/typed-amount';
import { type ReactNode, useState } from 'react';
import { Checkbox, Field, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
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
import { type Channel, ChannelField, WithChannels } from './channels.tsx';
import { parseFarAddress } from './far-address.ts';

function Withdrawal({
  holdings,
  first,
  channels,
}: {
  holdings: Holding[];
  first: Holding;
  channels: Channel[];
}): ReactNode {
  const transact = useTransact();
  const { account, setAccount, assets, asset, setAsset, available } = useSource(holdings, first);
  const [channelId, setChannelId] = useState<string>();
  const [to, setTo] = useState('');
  const [typed, setTyped] = useState('');
  const [useTransparentAddress, setTransparent] = useState(false);
  const origin = /^transfer\/(channel-\d+)\//.exec(asset.base)?.[1];
  const channel = channels.find(({ id }) => id === (channelId ?? origin)) ?? channels[0]!;

  async function withdraw(): Promise<void> {
    const withdrawal = {
      destinationChainAddress: parseFarAddress(to),
      amount: toAmount(positiveAmount(typed, asset)),
      denom: { denom: asset.base },
      sourceChannel: channel.id,
      useTransparentAddress,
    };
    if (await transact('Unshield', () => planned(account, { ics20Withdrawals: [withdrawal] }))) setTyped('');
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={withdraw}>
      <Notice tone="warn">
        The asset, the amount and that address become public.{' '}
        {useTransparentAddress
          ? 'So does your short address, which links all transfers that use it.'
          : 'Your other balances and addresses stay hidden.'}{' '}
        A transfer that fails is refunded.
      </Notice>
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <AssetField label="Asset" assets={assets} value={asset} onChange={setAsset} />
      </div>
      <AmountField
        {...{ asset, available }}
        value={typed}
        onChange={setTyped}
        // The fee needs some of the UM.
        onMax={asset.base === STAKING_TOKEN.base ? undefined : () => setTyped(typeAmount(available, asset))}
      />
      <ChannelField label="To the chain" channels={channels} value={channel} onChange={setChannelId} />
      {origin && origin !== channel.id && (
        <Notice tone="warn">
          This {nameOf(asset)} came through {origin}. Sent through another channel it arrives as a different token,
          which few will accept.
        </Notice>
      )}
      <Field
        label="Address on that chain"
        rows={2}
        className="address"
        value={to}
        onChange={setTo}
        problem={useCheck(to, parseFarAddress)}
      />
      <Checkbox
        label="That chain needs a short return address"
        checked={useTransparentAddress}
        onChange={setTransparent}
      />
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
