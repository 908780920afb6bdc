import { duration } from '@gloam/protocol';
import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { count, plural } from '../format.ts';
import { useUnlocked } from '../wallet-state.ts';

/** What a public node is likely to allow. */
const REQUESTS_PER_SECOND = 10;

const costOf = (blocks: number): string =>
  `${plural(blocks, 'request')}, about ${duration(blocks / REQUESTS_PER_SECOND)}`;

/** Says what History lacks, and offers the two ways to get it. */
export function MissingHistory(): ReactNode {
  const {
    missingTransactions: own = 0,
    unfetchedBlocks: all = 0,
    needsHistoryChoice,
    state,
  } = useUnlocked().sync ?? {};
  if (own === 0 || state === 'syncing') return null;
  const lack = `In ${plural(own, 'block')}, History shows only how your balances changed, with no memos, recipients or fees.`;
  if (!needsHistoryChoice) {
    return (
      <Notice tone="warn">
        {lack} Gloam is fetching the rest{all > own && `, with ${count(all)} blocks of anyone's to go`}.
      </Notice>
    );
  }
  return (
    <section className="card stack" aria-label="Missing history">
      <p>{lack} Sites cannot read your history or positions until Gloam has the rest.</p>
      {all > 0 && (
        <Form submit="Fetch everything" onSubmit={() => command('chooseHistory', { choice: 'all' })}>
          <p className="small">
            <strong>Private.</strong> Everyone's transactions: {costOf(all)}. It runs in the background, and goes on
            after a restart.
          </p>
        </Form>
      )}
      <Form submit="Fetch only my blocks" danger onSubmit={() => command('chooseHistory', { choice: 'own' })}>
        <p className="small">
          <strong>Quick, but the node learns which blocks are yours,</strong> and often which transactions:{' '}
          {costOf(own)}.
        </p>
      </Form>
    </section>
  );
}
