import { assetKey, feeAssetOf, formatValue, fromAmount, quantityOf } from '@gloam/protocol';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { Combine } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { RouteObject } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useAssets } from '../data/assets.ts';
import { useFollowPayments } from '../data/payments.ts';
import { useRead } from '../data/read.ts';
import { AccountField } from '../fields/account.tsx';
import { Funded } from '../fields/funded.tsx';
import { count } from '../format.ts';
import { useSubmitShown } from '../transact/use-transact.ts';

const planSweep = async (account: number): Promise<TransactionPlan[]> =>
  (await command('planSweep', { account })).map(plan => TransactionPlan.fromJson(plan, jsonOptions));

/** The positions of the notes that the plans spend. */
const notesIn = (plans: TransactionPlan[] = []): bigint[] =>
  plans
    .flatMap(({ actions }) => actions)
    .flatMap(({ action }) => (action.case === 'spend' ? action.value.position : []));

function Cost({ plans }: { plans: TransactionPlan[] }): ReactNode {
  const { metadataOf = () => undefined } = useAssets().data ?? {};
  const countOf = (kind: string): string =>
    count(plans.flatMap(({ actions }) => actions).filter(({ action }) => action.case === kind).length);
  const fees = Map.groupBy(
    plans.flatMap(({ transactionParameters }) => transactionParameters?.fee ?? []),
    fee => assetKey(feeAssetOf(fee)),
  );
  const totals = [...fees.values()].map(paid => {
    const amount = paid.reduce((sum, fee) => sum + fromAmount(fee.amount), 0n);
    return formatValue(quantityOf(amount, feeAssetOf(paid[0]!), metadataOf));
  });
  return (
    <Card title="What it takes">
      <Facts>
        <Fact name="Notes">
          {countOf('spend')} merged into {countOf('output')}
        </Fact>
        <Fact name="Transactions">{plans.length}</Fact>
        <Fact name="Cost">{totals.join(' and ')}</Fact>
      </Facts>
    </Card>
  );
}

function SweepForm({ first }: { first: number }): ReactNode {
  const [account, setAccount] = useState(first);
  const query = useRead(['sweep', account], () => planSweep(account));
  useFollowPayments(query);
  const submit = useSubmitShown(notesIn(query.data).join());
  async function sweep(): Promise<void> {
    await submit('Sweep', [{ kind: 'sweep', account }]);
  }
  return (
    <>
      <AccountField value={account} onChange={setAccount} />
      <Loaded query={query}>
        {plans =>
          plans.length === 0 ? (
            <Empty icon={Combine} title="Nothing to merge">
              This account has no two notes of an asset that are worth merging. A note of UM that is worth less than the
              fee to spend it is left out, here and in payments.
            </Empty>
          ) : (
            <Form submit="Review" working="Planning…" onSubmit={sweep}>
              <Cost plans={plans} />
            </Form>
          )
        }
      </Loaded>
    </>
  );
}

const Sweep = (): ReactNode => (
  <Page title="Sweep">
    <p className="muted">
      Each payment that you receive is a note, and each note that you spend costs a proof and a fee. Merging them now
      makes later payments quicker. The money stays in its account.
    </p>
    <Funded verb="sweep">{(_, first) => <SweepForm first={first.account} />}</Funded>
  </Page>
);

export const routes: RouteObject[] = [{ path: '/sweep', Component: Sweep }];
