import type { DepthPicture } from '@gloam/protocol/trade';
import type { ReactNode } from 'react';

const WIDTH = 300;
const HEIGHT = 36;
const MARGIN = 6;
const BAR = 6;
const x = (at: number): number => MARGIN + at * (WIDTH - 2 * MARGIN);

/** Positions by price, as bars that buy or sell, with a line at the market's price. */
export function Depth({ picture: { bars, market, low, high } }: { picture: DepthPicture }): ReactNode {
  const buys = bars.filter(({ side }) => side === 'buy').length;
  const label = `${buys} to buy and ${bars.length - buys} to sell, ${market ? `around a market price of ${market.price}` : 'with no market price'}`;
  return (
    <div className="chart">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} height={HEIGHT} preserveAspectRatio="none" role="img" aria-label={label}>
        {bars.map(({ side, at, size }, i) => {
          const height = Math.max(2, size * (HEIGHT - 4));
          return (
            <rect
              key={i}
              className={side === 'buy' ? 'up' : 'down'}
              x={x(at) - BAR / 2}
              y={HEIGHT - height}
              width={BAR}
              height={height}
            />
          );
        })}
        {market && <line className="mark" x1={x(market.at)} x2={x(market.at)} y1={0} y2={HEIGHT} />}
      </svg>
      <p className="row spread muted">
        <span>{low}</span>
        <span>
          <span className="good">■</span> buy <span className="bad">■</span> sell{market && ` ┊ market ${market.price}`}
        </span>
        <span>{high}</span>
      </p>
    </div>
  );
}
