import { NOBLE_USDC, nobleUsdcNotice } from '@gloam/protocol/registry';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router-dom';
import { Notice } from '../components/notice.tsx';
import { ClockNotice } from '../components/sync.tsx';
import { handleOf } from '../data/asset-handles.ts';
import type { Holding } from '../data/holdings.ts';
import { useUnlocked } from '../wallet-state.ts';

function NobleUsdc({ account, asset }: Holding): ReactNode {
  const { sync, wallet } = useUnlocked();
  const [openedAt] = useState(Date.now);
  const { title, text, canWithdraw } = nobleUsdcNotice(openedAt - (sync?.clockErrorMs ?? 0));
  const search = `?account=${account}&asset=${handleOf(asset)}`;
  return (
    <section aria-label="Noble's USDC">
      <Notice tone="warn">
        <div className="stack tight">
          <p>
            <strong>{title}.</strong> {text}
          </p>
          {!wallet.viewOnly && (
            <div className="row">
              <Link className="button quiet" to={`/swap${search}`}>
                Swap it
              </Link>
              <Link className="button quiet" to={`/unshield${search}`}>
                {canWithdraw ? 'Withdraw it' : 'Try to withdraw it'}
              </Link>
            </div>
          )}
        </div>
      </Notice>
    </section>
  );
}

/** What the user should act on. */
export function Notices({ holdings }: { holdings: Holding[] }): ReactNode {
  const { registry, sync } = useUnlocked();
  // On another chain, the same denomination is another asset.
  const noble = registry && holdings.find(({ asset }) => asset.base === NOBLE_USDC);
  return (
    <>
      <ClockNotice sync={sync} />
      {noble && <NobleUsdc {...noble} />}
      {registry?.pending && (
        <Notice>
          An update of asset names and channels <Link to="/settings/registry">needs your consent</Link>.
        </Notice>
      )}
    </>
  );
}
