import { formatAmount } from '../../amount.ts';
import { formatValue, quantityOf, unitOf } from '../../assets.ts';
import { displayName } from '../../display-text.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, withFlowDenoms } from './flows.ts';

export const show = (flow: Flow, { metadataOf }: PlanContext): string =>
  formatValue(quantityOf(flow.amount, flow.assetId, withFlowDenoms(metadataOf, [flow])));

/** Lists the non-zero values, or returns "nothing". */
export const showAll = (flows: readonly Flow[], context: PlanContext): string =>
  flows.flatMap(flow => (flow.amount === 0n ? [] : show(flow, context))).join(' and ') || 'nothing';

export const nameOf = ({ assetId }: Pick<Flow, 'assetId'>, { metadataOf }: PlanContext): string =>
  unitOf({ assetId, metadata: metadataOf(assetId) }).name;

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const showBasisPoints = (points: number): string => `${formatAmount(BigInt(points), 2)}%`;

/**
 * Quotes untrusted text. Its own quotation marks are replaced, so it cannot end the quotation and pose as the wallet.
 */
export const quoted = (text: string): string => `“${displayName(text).replace(/[“-‟″‶❝❞〝-〟＂]/gu, '"')}”`;

/** Shortens a Bech32m id to the same first characters that its token's symbol shows. */
export const shortId = (bech32m: string): string => `${bech32m.slice(0, bech32m.indexOf('1') + 9)}…`;
