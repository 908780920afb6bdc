import { displayName, formatValue, list, parsePaymentLink, STAKING_TOKEN } from '@gloam/protocol';
import { checkMemoText } from '@gloam/protocol/plan';
import type { RequestStatus } from '@gloam/wallet';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { CopyButton } from '../components/copy.tsx';
import { Dialog } from '../components/dialog.tsx';
import { keepWhole, Money } from '../components/figures.tsx';
import { Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Badge } from '../components/notice.tsx';
import { QrCode } from '../components/qr-code.tsx';
import { Card } from '../components/screen.tsx';
import { Loaded } from '../components/states.tsx';
import { isOrdinary, keyOf } from '../data/assets.ts';
import { useDraft } from '../data/drafts.tsx';
import { useIsVisible } from '../data/hidden.ts';
import { useRead } from '../data/read.ts';
import { AccountField } from '../fields/account.tsx';
import { AmountField, positiveAmount } from '../fields/amount.tsx';
import { AssetField } from '../fields/asset.tsx';
import { useCheck } from '../fields/use-check.ts';
import { useMarket } from '../trade/use-market.ts';

const BLANK = { account: 0, asset: '', amount: '', memo: '' };
const STATES = {
  unpaid: ['Not paid yet', undefined],
  'partly paid': ['Partly paid', 'warn'],
  'in a block': ['Not verified yet', 'warn'],
  paid: ['Paid', 'good'],
} as const;

const StateBadge = ({ state }: RequestStatus): ReactNode => <Badge tone={STATES[state][1]}>{STATES[state][0]}</Badge>;

function RequestDialog({ request, onClose }: { request: RequestStatus; onClose: () => void }): ReactNode {
  const { link, asked, received, state } = request;
  return (
    <Dialog title={`Request for ${formatValue(asked)}`} onClose={onClose}>
      <p className="row spread" role="status">
        <StateBadge {...request} />
        {received.some(({ amount }) => amount > 0n) && (
          <span className="small">
            {keepWhole(`${state === 'in a block' ? 'In a block:' : 'Received'} ${list(received)}`)}
          </span>
        )}
      </p>
      <QrCode text={link} label="QR code of the link" />
      <p className="address clip">{link}</p>
      <div className="actions">
        <CopyButton text={link} label="Copy the link" />
        <button onClick={() => void command('forgetRequest', { link }).then(onClose)}>Remove</button>
      </div>
      <CopyButton text={parsePaymentLink(link)!.address} label="Copy the address alone" />
    </Dialog>
  );
}

export function RequestPayment(): ReactNode {
  const { values, bind, change, clear } = useDraft('request', BLANK);
  const market = useMarket();
  const isVisible = useIsVisible();
  const { data: requests = [], refetch } = useRead(['requests'], () => command('paymentRequests', {}), { live: true });
  const [openLink, setOpenLink] = useState<string>();
  const memoProblem = useCheck(values.memo, checkMemoText);
  const open = requests.find(({ link }) => link === openLink);
  const assets = market.data?.all.filter(asset => isOrdinary(asset) && isVisible(asset)) ?? [];
  const asset = assets.find(each => keyOf(each) === values.asset) ?? STAKING_TOKEN;

  async function create(): Promise<void> {
    const amount = String(positiveAmount(values.amount, asset));
    const link = await command('requestPayment', {
      account: values.account,
      asset: keyOf(asset),
      denom: asset.base,
      amount,
      memo: values.memo,
    });
    await refetch();
    clear();
    setOpenLink(link);
  }

  return (
    <div className="stack columns">
      <Loaded query={market}>
        {() => (
          <Form submit="Make a link" onSubmit={create}>
            <div className="leg">
              <AmountField asset={asset} {...bind('amount')} />
              <AssetField
                label="Asset"
                account={values.account}
                assets={assets}
                value={asset}
                onChange={chosen => change({ asset: keyOf(chosen) })}
              />
            </div>
            <AccountField label="Into" {...bind('account')} />
            <Field label="Memo (optional)" placeholder="What it is for" problem={memoProblem} {...bind('memo')} />
            <p className="muted small">Each link has a new address, so Gloam can tell when it is paid.</p>
          </Form>
        )}
      </Loaded>
      {requests.length > 0 && (
        <Card title="Your requests">
          <ul className="list">
            {requests.map(request => (
              <Item
                key={request.link}
                title={<Money>{formatValue(request.asked)}</Money>}
                detail={[new Date(request.time).toLocaleDateString(), request.memo && displayName(request.memo)]
                  .filter(Boolean)
                  .join(' · ')}
                value={<StateBadge {...request} />}
                onClick={() => setOpenLink(request.link)}
              />
            ))}
          </ul>
        </Card>
      )}
      {open && (
        <RequestDialog
          request={open}
          onClose={() => {
            setOpenLink(undefined);
            void refetch();
          }}
        />
      )}
    </div>
  );
}
