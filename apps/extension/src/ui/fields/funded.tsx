import { Eye, Wallet } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { Empty, Loaded } from '../components/states.tsx';
import { isOrdinary } from '../data/assets.ts';
import { type Holding, useHoldings } from '../data/holdings.ts';
import { useUnlocked } from '../wallet-state.ts';

interface FundedProps {
  /** What the form does, as in "Nothing to send". */
  verb: string;
  /** Whether the tokens of stake, positions and votes can be chosen too. */
  anyAsset?: boolean;
  children: (holdings: Holding[], first: Holding) => ReactNode;
}

/** Shows a form that spends, or why this wallet cannot. Once shown, the form stays even if it spends everything. */
export function Funded({ verb, anyAsset, children }: FundedProps): ReactNode {
  const query = useHoldings();
  const holdings = query.data?.filter(({ asset }) => anyAsset ?? isOrdinary(asset)) ?? [];
  const [first, setFirst] = useState(holdings[0]);
  if (!first && holdings[0]) setFirst(holdings[0]);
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
  return <Loaded query={query}>{() => (first ? children(holdings, first) : empty)}</Loaded>;
}
