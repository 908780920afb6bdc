import { formatValue, isReceipt } from '../../assets.ts';
import type { WarningContext, Warning } from './context.ts';

/** A receipt is in no balance, yet whoever holds it can take all that it stands for. A vote's stands for nothing. */
export const receiptWarnings = ({ review }: WarningContext): Warning[] =>
  review.recipients
    .filter(({ account, value }) => account === undefined && value.amount > 0n && isReceipt(value.metadata))
    .filter(({ value }) => !value.metadata?.base.startsWith('uvoted_on_'))
    .map(({ value }) => ({
      kind: 'gives receipt',
      text: `This gives away ${formatValue(value)}. The recipient can then take all that it holds.`,
    }));
