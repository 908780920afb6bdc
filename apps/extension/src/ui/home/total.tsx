import { ChevronDown, Eye, EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Problem } from '../components/screen.tsx';
import { useTotal } from '../data/total.ts';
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
  const { text, unit, units, parts, age, uncounted, estimated } = total;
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
          <Money>{text}</Money>
        </p>
        {units.length > 1 && (
          <span className="icon-button">
            <ChevronDown />
            <select
              aria-label="Count in"
              value={unit}
              onChange={({ target }) => void command('chooseUnit', { unit: target.value }).then(() => refetch())}
            >
              {units.map(({ key, name }) => (
                <option key={key} value={key}>
                  {name}
                </option>
              ))}
            </select>
          </span>
        )}
      </div>
      {parts.length > 1 && (
        <p className="parts muted small">
          {parts.map(({ name, text }) => (
            <span key={name}>
              <Money>{`${name} ${text}`}</Money>
            </span>
          ))}
        </p>
      )}
      {age && <p className="muted small">At prices up to {age} old</p>}
      {estimated > 0 && (
        <p className="muted small">
          <Link to="/positions">{estimated} of your positions and auctions</Link> counted as last known
        </p>
      )}
      {uncounted && <p className="warn small">Not counting {uncounted}</p>}
    </section>
  );
}
