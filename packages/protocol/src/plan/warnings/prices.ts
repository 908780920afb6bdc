// A position or an auction that sells below the market is emptied in its first block, by whoever proposed it.
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { assetKey } from '../../assets.ts';
import { type Fixed, ratio } from '../../math/fixed-point.ts';
import { effectivePrice, flip } from '../../math/trading-function.ts';
import type { Flow } from '../actions/flows.ts';
import { readNewPosition } from '../actions/positions.ts';
import { nameOf, showPrice } from '../actions/words.ts';
import { readValue } from '../read.ts';
import type { Case, Warning } from './case.ts';

const LOW_PERCENT = 90n;
const HIGH_PERCENT = 200n;
/** A large trade would move the price that it is to measure, and a tiny one is lost in rounding. */
const PROBE_SHARE = 100n;
const LEAST_PROBE = 10_000n;
const LEAST_FILL = 100n;

/** `price` is the least that it takes, in base units of `buys` for one of `sells`. */
interface Offer {
  name: 'position' | 'auction';
  sells: Flow;
  buys: Flow;
  price: Fixed;
}

function offersOf({ action }: ActionPlan): Offer[] {
  if (action.case === 'actionDutchAuctionSchedule') {
    const { input, minOutput: amount, outputId: assetId } = action.value.description ?? {};
    const [sells, buys] = [readValue(input), readValue({ amount, assetId })];
    return [{ name: 'auction', sells, buys, price: ratio(buys.amount, sells.amount) }];
  }
  if (action.case !== 'positionOpen' && action.case !== 'positionOpenPlan') return [];
  const { reserves, phi } = readNewPosition(action.value.position);
  const offers: Offer[] = [
    { name: 'position', sells: reserves[0], buys: reserves[1], price: effectivePrice(flip(phi)) },
    { name: 'position', sells: reserves[1], buys: reserves[0], price: effectivePrice(phi) },
  ];
  return offers.filter(({ sells }) => sells.amount > 0n);
}

/** For offers of one asset for one other. */
async function judge(offers: [Offer, ...Offer[]], { context, quote }: Case): Promise<Warning[]> {
  const [{ sells, buys }] = offers;
  const total = offers.reduce((sum, offer) => sum + offer.sells.amount, 0n);
  const amount = total / PROBE_SHARE > LEAST_PROBE ? total / PROBE_SHARE : LEAST_PROBE;
  const { sold = 0n, bought = 0n } = (await quote({ assetId: sells.assetId, amount }, buys.assetId)) ?? {};
  const asset = nameOf(sells, context);
  if (sold < LEAST_FILL || bought < LEAST_FILL) {
    const text = `Gloam found no market price for ${asset} in ${nameOf(buys, context)}. Check the price yourself.`;
    return [{ kind: 'price', text }];
  }

  const market = ratio(bought, sold);
  const each = (price: Fixed) => showPrice(price, sells, buys, context);
  const warn = ({ name, price }: Offer, verdict: string): Warning => ({
    kind: 'price',
    text: `The ${name} sells ${asset} at ${each(price)}, but the market pays about ${each(market)}. ${verdict}`,
  });
  const lowest = offers.reduce((a, b) => (b.price < a.price ? b : a));
  const highest = offers.reduce((a, b) => (b.price > a.price ? b : a));
  return [
    ...(lowest.price * 100n < market * LOW_PERCENT ? [warn(lowest, 'You could lose the difference.')] : []),
    ...(highest.price * 100n > market * HIGH_PERCENT ? [warn(highest, 'It may never trade.')] : []),
  ];
}

export async function priceWarnings(given: Case): Promise<Warning[]> {
  const byDirection = new Map<string, [Offer, ...Offer[]]>();
  for (const offer of given.plan.actions.flatMap(offersOf)) {
    const direction = `${assetKey(offer.sells.assetId)}/${assetKey(offer.buys.assetId)}`;
    if (!byDirection.get(direction)?.push(offer)) byDirection.set(direction, [offer]);
  }
  return (await Promise.all(Array.from(byDirection.values(), offers => judge(offers, given)))).flat();
}
