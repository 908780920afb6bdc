import { decimalMark } from '@gloam/protocol';
import { type Candle, mergeCandles, type Pair, pairKey } from '@gloam/protocol/trade';
import { DexService } from '@penumbra-zone/protobuf';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { CandlestickData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { type ReactNode, useState } from 'react';
import { Choice } from '../components/form.tsx';
import { Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { useBlocksIn, useTip } from '../data/time.ts';
import { serviceClient } from '../services.ts';

const RANGES = [
  { value: 3600, label: 'Hour' },
  { value: 86_400, label: 'Day' },
  { value: 604_800, label: 'Week' },
];
const SLOTS = 48;
const SLOT_WIDTH = 6;
const HEIGHT = 110;
/** The most candles that a node gives at once. */
const PAGE = 20_000n;
const EVERY_MS = 60_000;

async function readCandlesticks(
  start: AssetId,
  end: AssetId,
  from: number,
  signal: AbortSignal,
): Promise<CandlestickData[]> {
  let candlesticks: CandlestickData[] = [];
  let startHeight = BigInt(from);
  for (;;) {
    const { data } = await serviceClient(DexService).candlestickData(
      { pair: { start, end }, limit: PAGE, startHeight },
      { signal },
    );
    candlesticks = candlesticks.concat(data);
    const next = (data.at(-1)?.height ?? 0n) + 1n;
    if (data.length < PAGE || next <= startHeight) return candlesticks;
    startHeight = next;
  }
}

const figure = (price: number): string =>
  price.toLocaleString('en', { maximumSignificantDigits: 5, useGrouping: false }).replace('.', decimalMark());

function Candles({ candles }: { candles: Candle[] }): ReactNode {
  const low = Math.min(...candles.map(each => each.low));
  const high = Math.max(...candles.map(each => each.high));
  const y = (price: number): number => 3 + (HEIGHT - 8) * (high === low ? 0.5 : (high - price) / (high - low));
  const figures = [`Low ${figure(low)}`, `High ${figure(high)}`, `Last ${figure(candles.at(-1)!.close)}`];
  return (
    <div className="chart">
      <svg
        viewBox={`0 0 ${SLOTS * SLOT_WIDTH} ${HEIGHT}`}
        height={HEIGHT}
        preserveAspectRatio="none"
        role="img"
        aria-label={`Price chart. ${figures.join(', ')}`}
      >
        {candles.map(({ slot, open, close, high, low }) => (
          <g key={slot} className={close >= open ? 'up' : 'down'} transform={`translate(${slot * SLOT_WIDTH})`}>
            <rect x={2.5} width={1} y={y(high)} height={y(low) - y(high)} />
            <rect x={1} width={4} y={y(Math.max(open, close))} height={Math.max(2, Math.abs(y(open) - y(close)))} />
          </g>
        ))}
      </svg>
      <p className="row spread muted">
        {figures.map(text => (
          <span key={text}>{text}</span>
        ))}
      </p>
    </div>
  );
}

export function PriceChart({ pair }: { pair: Pair }): ReactNode {
  const [seconds, setSeconds] = useState(86_400);
  const blocksIn = useBlocksIn();
  const end = useTip();
  async function read(signal: AbortSignal): Promise<Candle[]> {
    const base = pair.base.assetId;
    const quote = pair.quote.assetId;
    const start = Math.max(1, end - blocksIn(seconds));
    const [sales, purchases] = await Promise.all([
      readCandlesticks(base, quote, start, signal),
      readCandlesticks(quote, base, start, signal),
    ]);
    return mergeCandles(pair, { sales, purchases }, { start, end, slots: SLOTS });
  }
  return (
    <>
      <Loaded query={useRead(['candles', pairKey(pair), seconds], read, { everyMs: EVERY_MS })}>
        {candles =>
          candles.length > 0 ? <Candles candles={candles} /> : <p className="muted small">No trades in this time.</p>
        }
      </Loaded>
      <Choice label="Show the last" options={RANGES} value={seconds} onChange={setSeconds} />
    </>
  );
}
