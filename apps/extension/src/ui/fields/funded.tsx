import { isReceipt } from '@gloam/protocol';
import { Eye, Wallet } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useSearchParams } from 'react-router-dom';
import { Empty, Loaded } from '../components/states.tsx';
import { keyOfHandle } from '../data/asset-handles.ts';
import { isOrdinary, keyOf } from '../data/assets.ts';
import { useFundsQuery } from '../data/funds.ts';
import { useIsVisible } from '../data/hidden.ts';
import { type Holding, useHoldings } from '../data/holdings.ts';
import { useUnlocked } from '../wallet-state.ts';

interface FundedProps {
  /** What the form does, as in "Nothing to send". */
  verb: string;
  /** Whether the tokens of stake can be chosen too. Receipts never can. */
  anyAsset?: boolean;
  children: (holdings: Holding[], first: Holding) => ReactNode;
}

/** Shows a form that spends, or why this wallet cannot. Once shown, the form stays even if it spends everything. */
export function Funded({ verb, anyAsset, children }: FundedProps): ReactNode {
  const query = useHoldings();
  const funds = useFundsQuery();
  const isVisible = useIsVisible();
  const holdings =
    query.data?.filter(({ asset }) => isVisible(asset) && (anyAsset ? !isReceipt(asset) : isOrdinary(asset))) ?? [];
  // The URL can select the initial account and asset.
  const [search] = useSearchParams();
  const isLinked = ({ asset, account }: Holding): boolean =>
    keyOf(asset) === (keyOfHandle(search.get('asset')) ?? keyOf(asset)) &&
    String(account) === (search.get('account') ?? String(account));
  const start = holdings.find(isLinked) ?? holdings[0];
  const [first, setFirst] = useState(start);
  if (!first && start) setFirst(start);
  if (useUnlocked().wallet.viewOnly) {
    return (
      <Empty icon={Eye} title="This wallet can only view">
        It has no key to {verb} with.
      </Empty>
    );
  }
  const empty = (
    <Empty icon={Wallet} title={`Nothing to ${verb} yet`}>
      <Link to="/receive">Receive</Link> or <Link to="/shield">shield</Link> some assets first.
    </Empty>
  );
  return (
    <Loaded query={query}>
      {() => (first ? <Loaded query={funds}>{() => children(holdings, first)}</Loaded> : empty)}
    </Loaded>
  );
}
