import { formatValue } from '@gloam/protocol';
import type { Subject } from './subject.ts';

/** Such as "Send: 3.0016 UM". Home and the warning of a repeated payment must use the same name. */
export function paymentName({ title = 'Transaction', leaves }: Pick<Subject, 'leaves'> & { title?: string }): string {
  const amounts = leaves.map(({ value }) => formatValue(value));
  return [title, amounts.join(' and ')].filter(Boolean).join(': ');
}
