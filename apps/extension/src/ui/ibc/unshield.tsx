import { displayName, ifValid, refuseSecrets, toAmount, typeAmount } from '@gloam/protocol';
import {
  channelOfDenom,
  expiredChannelOf,
  needsShortAddress,
  parseCounterpartyAddress,
} from '@gloam/protocol/registry';
import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { Checkbox, Field, Form } from '../components/form.tsx';
import { NodeLearns, Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { keyOf, nameOf } from '../data/assets.ts';
import { useDraft } from '../data/drafts.tsx';
import type { Holding } from '../data/holdings.ts';
import { AccountField } from '../fields/account.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { ContactButton } from '../fields/contact-button.tsx';
import { Funded } from '../fields/funded.tsx';
import { KeepForFees } from '../fields/keep-for-fees.tsx';
import { useCheck } from '../fields/use-check.ts';
import { type SourceFields, useSource } from '../fields/use-source.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { ChannelDoubt, ChannelField, type Channels, WithChannels } from './channels.tsx';
import { Transfers } from './transfers.tsx';

const BLANK = { channel: '', to: '', amount: '', memo: '', name: '', isShort: null as boolean | null };

function Withdrawal({
  holdings,
  first,
  channels: { all: channels, expertSwitch },
}: {
  holdings: Holding[];
  first: Holding;
  channels: Channels;
}): ReactNode {
  const draft = useDraft<typeof BLANK & SourceFields>('unshield', BLANK);
  const submit = useSubmitDraft(draft);
  const { values, bind, change } = draft;
  const { account, setAccount, assets, asset, funds } = useSource(holdings, first, draft);
  const { registry, counterpartyContacts } = useUnlocked();
  const listed = registry?.channels ?? [];
  const origin = channelOfDenom(asset.base);
  const closed = expiredChannelOf(asset.base, listed);
  // If an asset's own channel is not offered, no channel is preselected: any other would turn it into a different
  // token.
  const channel = channels.find(({ id }) => id === (values.channel || origin)) ?? (origin ? undefined : channels[0]);
  const prefix = listed.find(({ id }) => id === channel?.id)?.prefix;
  const readAddress = (typed: string): string => parseCounterpartyAddress(typed, channel?.id ?? '', listed);

  const useTransparentAddress = values.isShort ?? needsShortAddress(channel?.id ?? '', listed);
  const saved = counterpartyContacts.filter(({ address }) => ifValid(() => readAddress(address)));
  const address = ifValid(() => readAddress(values.to));
  const contact = saved.find(each => each.address === address);

  async function withdraw(): Promise<void> {
    if (!channel) throw new Error('Choose the chain to send it to.');
    const withdrawal = {
      destinationChainAddress: readAddress(values.to),
      amount: toAmount(positiveAmount(values.amount, asset)),
      ics20Memo: values.memo.trim(),
      denom: { denom: asset.base },
      sourceChannel: channel.id,
      useTransparentAddress,
    };
    if (!contact && values.name.trim())
      await command('saveCounterpartyContact', { name: values.name, address: values.to, channel: channel.id });
    await submit('Unshield', [requestOrder(account, { ics20Withdrawals: [withdrawal] })]);
  }

  return (
    <Form submit="Review" working="Planning…" onSubmit={withdraw}>
      <div className="leg">
        <AmountField
          asset={asset}
          funds={funds}
          {...bind('amount')}
          onMax={() => change({ amount: typeAmount(funds.most, asset) })}
        />
        <AssetField
          label="Asset"
          assets={assets}
          account={account}
          value={asset}
          onChange={chosen => change({ asset: keyOf(chosen), channel: '' })}
        />
      </div>
      <KeepForFees account={account} asset={asset} funds={funds} {...bind('amount')} />
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <ChannelField
          label="To the chain"
          channels={channels}
          value={channel}
          onChange={id => change({ channel: id, isShort: null })}
        />
      </div>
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
        {...bind('to')}
        hint={contact && `Saved as ${displayName(contact.name)}`}
        problem={useCheck(values.to, readAddress)}
        tools={
          <ContactButton label="Saved" contacts={saved} onPick={bind('to').onChange}>
            Give an address a name below, and it is saved for that chain.
          </ContactButton>
        }
      />
      <div className="pair">
        <Field
          label="Memo (public)"
          placeholder="If they ask for one"
          problem={useCheck(values.memo, refuseSecrets)}
          {...bind('memo')}
        />
        {!contact && <Field label="Save it as" placeholder="Optional" {...bind('name')} />}
      </div>
      {values.memo && (
        <p className="muted small">
          This memo goes inside the transfer. An exchange that reads only a transaction’s memo will not see it.
        </p>
      )}
      <p className="muted small">
        The asset, the amount and that address become public.{' '}
        {useTransparentAddress
          ? 'So does your short address, which links all transfers that use it.'
          : 'Your other balances and addresses stay hidden.'}{' '}
        A transfer that fails is refunded.
      </p>
      <Checkbox
        label="That chain needs a short return address"
        checked={useTransparentAddress}
        onChange={bind('isShort').onChange}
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
        <div className="stack columns">
          <Funded verb="unshield">
            {(holdings, first) => <Withdrawal holdings={holdings} first={first} channels={channels} />}
          </Funded>
          <Transfers channels={channels.all} />
        </div>
      )}
    </WithChannels>
  </Page>
);
