import { formatAmount } from '../../amount.ts';
import { formatValue, quantityOf, unitOf } from '../../assets.ts';
import { displayName } from '../../display-text.ts';
import { type Fixed, ONE } from '../../math/fixed-point.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, namingFlows } from './flows.ts';

const PRICE_DIGITS = 6;

export const show = (flow: Flow, { metadataOf }: PlanContext): string =>
  formatValue(quantityOf(flow.amount, flow.assetId, namingFlows(metadataOf, [flow])));

/** The values that are not zero, or "nothing". */
export const showAll = (flows: readonly Flow[], context: PlanContext): string =>
  flows.flatMap(flow => (flow.amount === 0n ? [] : show(flow, context))).join(' and ') || 'nothing';

const unit = ({ assetId }: Pick<Flow, 'assetId'>, { metadataOf }: PlanContext) =>
  unitOf({ assetId, metadata: metadataOf(assetId) });

export const nameOf = (asset: Pick<Flow, 'assetId'>, context: PlanContext): string => unit(asset, context).name;

/** What one display unit of `base` costs, to six digits. `price` is in base units of `quote` for one of `base`. */
export function showPrice(price: Fixed, base: Flow, quote: Flow, context: PlanContext): string {
  const { label, exponent } = unit(quote, context);
  let [scaled, decimals] = [price * 10n ** BigInt(unit(base, context).exponent), exponent];
  for (; scaled > 0n && scaled < ONE * 10n ** BigInt(PRICE_DIGITS - 1); decimals++) scaled *= 10n;
  const step = 10n ** BigInt(Math.max(0, (scaled / ONE).toString().length - PRICE_DIGITS));
  const rounded = ((scaled + (ONE * step) / 2n) / (ONE * step)) * step;
  return `${formatAmount(rounded, decimals)} ${label}`;
}

export const showBasisPoints = (points: number): string => `${formatAmount(BigInt(points), 2)}%`;

/** A stranger's text, which cannot close its own quotation marks and go on in the wallet's voice. */
export const quoted = (text: string): string => `“${displayName(text).replace(/[“-‟″‶❝❞〝-〟＂]/gu, '"')}”`;

/** The start of an id, as the symbol of its token has it. */
export const shortId = (bech32m: string): string => `${bech32m.slice(0, bech32m.indexOf('1') + 9)}…`;
