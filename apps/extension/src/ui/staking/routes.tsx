import { Sprout } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { Badge } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { matching, SearchBox } from '../components/search.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { keyOf } from '../data/assets.ts';
import { useHoldings } from '../data/holdings.ts';
import { useRead } from '../data/read.ts';
import { showStake, validatorNameOf } from '../data/stake.ts';
import { useUnbonding } from '../data/unbonding.ts';
import { AccountField, useLinkedAccount } from '../fields/account.tsx';
import { UnbondingCard } from './unbonding-card.tsx';
import { ValidatorDialog } from './validator-dialog.tsx';
import { readValidators, type Validator } from './validators.ts';

/** More than this many get a search box. */
const FEW = 5;

function Validators({ validators }: { validators: Validator[] }): ReactNode {
  const [openKey, setOpenKey] = useState<string>();
  const [typed, setTyped] = useState('');
  const open = validators.find(({ asset }) => keyOf(asset) === openKey);
  const staked = validators.filter(({ amount }) => amount > 0n);
  const row = (validator: Validator, value?: string): ReactNode => (
    <Item
      key={keyOf(validator.asset)}
      title={validatorNameOf(validator)}
      detail={
        validator.state === 'active' ? (
          `${validator.commission} commission · ${validator.share} of votes`
        ) : (
          <>
            <Badge tone="warn">{validator.state}</Badge> Earns nothing
          </>
        )
      }
      value={value && <Money>{value}</Money>}
      onClick={() => setOpenKey(keyOf(validator.asset))}
    />
  );
  return (
    <>
      <Card title="Your stake">
        {staked.length > 0 ? (
          <ul className="list">{staked.map(validator => row(validator, showStake(validator)))}</ul>
        ) : (
          <Empty icon={Sprout} title="Nothing staked">
            Delegate UM to a validator to earn rewards and to vote.
          </Empty>
        )}
      </Card>
      <Card title="Validators">
        {validators.length > FEW && <SearchBox label="Search validators" value={typed} onChange={setTyped} />}
        <ul className="list">{matching(validators, typed, validatorNameOf).map(validator => row(validator))}</ul>
      </Card>
      {open && <ValidatorDialog validator={open} onClose={() => setOpenKey(undefined)} />}
    </>
  );
}

function Staking(): ReactNode {
  const [account, setAccount] = useLinkedAccount();
  const holdings = useHoldings().data?.filter(holding => holding.account === account) ?? [];
  const unbonding = useUnbonding(holdings);
  const query = useRead(['validators', account], signal => readValidators(account, signal), { live: true });
  return (
    <Page title="Staking">
      <AccountField value={account} onChange={setAccount} />
      {unbonding.length > 0 && <UnbondingCard account={account} stakes={unbonding} />}
      <Loaded query={query}>{validators => <Validators validators={validators} />}</Loaded>
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/staking', Component: Staking }];
