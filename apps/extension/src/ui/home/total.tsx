import { ChevronDown, Eye, EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Problem } from '../components/screen.tsx';
import { keyOf, nameOf } from '../data/assets.ts';
import { useTotal } from '../data/total.ts';
import { showParts, showPriceAge, showUncounted, showWorth } from '../data/total-text.ts';
import { messageOf } from '../errors.ts';
import { useUnlocked } from '../wallet-state.ts';

export function TotalWorth(): ReactNode {
  const { data: total, error, refetch } = useTotal();
  const isHidden = useUnlocked().hidesBalances;
  if (!total) {
    return (
      <section className="total" aria-label="Total">
        <p className="amount muted">…</p>
        <Problem>{error ? messageOf(error) : undefined}</Problem>
      </section>
    );
  }
  const { unit, units, estimatedOrders } = total;
  const parts = showParts(total);
  const age = showPriceAge(total);
  const uncounted = showUncounted(total);
  return (
    <section className="total" aria-label="Total">
      <div className="figure">
        <button
          className="icon-button"
          aria-label={isHidden ? 'Show balances' : 'Hide balances'}
          onClick={() => void command('hideBalances', { isHidden: !isHidden })}
        >
          {isHidden ? <EyeOff /> : <Eye />}
        </button>
        <p className="amount">
          <Money>{showWorth(total, total.worth)}</Money>
        </p>
        {units.length > 1 && (
          <span className="icon-button">
            <ChevronDown />
            <select
              aria-label="Count in"
              value={keyOf(unit)}
              onChange={({ target }) => void command('chooseUnit', { unit: target.value }).then(() => refetch())}
            >
              {units.map(each => (
                <option key={keyOf(each)} value={keyOf(each)}>
                  {nameOf(each)}
                </option>
              ))}
            </select>
          </span>
        )}
      </div>
      {parts.length > 1 && (
        <p className="parts muted small">
          {parts.map(part => (
            <span key={part}>
              <Money>{part}</Money>
            </span>
          ))}
        </p>
      )}
      {age && <p className="muted small">At prices up to {age} old</p>}
      {estimatedOrders > 0 && (
        <p className="muted small">
          <Link to="/positions">{estimatedOrders} of your positions and auctions</Link> counted as last known
        </p>
      )}
      {uncounted && <p className="warn small">Not counting {uncounted}</p>}
    </section>
  );
}
