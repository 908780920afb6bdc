import { formatValue, isReceipt } from '../../assets.ts';
import type { WarningContext, Warning } from './context.ts';

/**
 * Warns of sending a receipt away. A receipt appears in no balance, yet its holder can withdraw all that it stands for.
 * Vote receipts are exempt, as they stand for nothing.
 */
export const receiptWarnings = ({ review }: WarningContext): Warning[] =>
  review.recipients
    .filter(({ account, value }) => account === undefined && value.amount > 0n && isReceipt(value.metadata))
    .filter(({ value }) => !value.metadata?.base.startsWith('uvoted_on_'))
    .map(({ value }) => ({
      kind: 'gives receipt',
      text: `This gives away ${formatValue(value)}. The recipient can then take all that it holds.`,
    }));
