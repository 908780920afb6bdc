import { isReceipt } from '@gloam/protocol';
import { ChartCandlestick } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Link, type RouteObject } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { NodeLearns } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { keyOf } from '../data/assets.ts';
import { useHoldings } from '../data/holdings.ts';
import { useRead } from '../data/read.ts';
import { requestOrder } from '../transact/orders.ts';
import { useSubmitShown } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { labelFor, requestFor } from './requests.ts';
import { PairTable } from './table.tsx';
import { type OrderRow, type OrderTable, tablesOf } from './tables.ts';
import './positions.css';

/** Each look-up reveals every closed position and auction to the node again. */
const LOOK_UP_EVERY_MS = 10_000;

function OrderTables({ tables, onLookUp }: { tables: OrderTable[]; onLookUp: () => void }): ReactNode {
  const { viewOnly } = useUnlocked().wallet;
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  const rows = tables.flatMap(table => table.rows);
  const selected = rows.filter(({ id }) => ids.has(id));
  const submit = useSubmitShown(selected.map(({ id, next }) => `${next} ${id}`).join());
  const unsure = rows.filter(({ isEstimate }) => isEstimate).length;

  function set(some: OrderRow[], isSelected: boolean): void {
    const changed = some.map(({ id }) => id);
    setIds(new Set(isSelected ? [...ids, ...changed] : [...ids].filter(id => !changed.includes(id))));
  }

  async function act(): Promise<void> {
    if (selected.length === 0) throw new Error('Select the positions or auctions first.');
    // One transaction for all accounts would link them.
    const byAccount = Map.groupBy(selected, row => row.account);
    const orders = Array.from(byAccount, ([account, own]) => requestOrder(account, requestFor(own)));
    if (await submit(labelFor(selected), orders)) setIds(new Set());
  }

  const content = (
    <>
      {tables.map(table => (
        <PairTable key={table.title} table={table} selection={viewOnly ? undefined : { ids, set }} />
      ))}
      {unsure > 0 && (
        <Card title="Not looked up">
          <p className="small">Only the node can say what {unsure} of these hold now.</p>
          <button type="button" onClick={onLookUp}>
            Look them up
          </button>
          <NodeLearns>which closed positions and auctions are yours, if you look them up</NodeLearns>
        </Card>
      )}
    </>
  );
  if (viewOnly) return content;
  return (
    <Form submit={labelFor(selected)} working="Planning…" onSubmit={act}>
      {content}
      <p className="muted small">What is still trading is closed first, and can be collected from the next block on.</p>
      <NodeLearns>that one is yours when you start to close or collect it</NodeLearns>
    </Form>
  );
}

function Positions(): ReactNode {
  const [mayLookUp, setMayLookUp] = useState(false);
  const receipts = useHoldings()
    .data?.filter(({ asset }) => isReceipt(asset))
    .map(({ asset }) => keyOf(asset))
    .join();
  const query = useRead(
    ['openOrders', String(mayLookUp)],
    () => command('openOrders', { mayLookUp }).then(tablesOf),
    mayLookUp ? { everyMs: LOOK_UP_EVERY_MS } : { live: true },
  );
  const { refetch } = query;
  useEffect(() => void refetch({ cancelRefetch: false }), [receipts, refetch]);
  const order = (
    <Link className="button quiet" to="/limit">
      New order
    </Link>
  );
  return (
    <Page title="Positions" tools={order}>
      <Loaded query={query}>
        {tables =>
          tables.length > 0 ? (
            <OrderTables tables={tables} onLookUp={() => setMayLookUp(true)} />
          ) : (
            <Empty icon={ChartCandlestick} title="No positions or auctions">
              The orders, ladders and auctions that you open, here or on a trading site, are listed here.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

export const routes: RouteObject[] = [{ path: '/positions', Component: Positions }];
