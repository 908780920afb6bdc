// The wallet's news in words, for Home, History and notifications.
import { formatValue, isUnnamed } from '@gloam/protocol';
import { describeOrder } from '@gloam/protocol/trade';
import type { Fill, News } from '@gloam/services';

/** More than this many at once are one notification. */
const FEW = 3;

const DOUBTS = {
  silent: 'A transaction was in no block after ten minutes',
  refused: 'The node refused a transaction',
  disputed: 'The node showed a transaction in a block that does not have it',
};

const WITHOUT_AMOUNTS: Record<News['kind'], string> = {
  payment: 'A payment arrived',
  refund: 'A transfer was refunded',
  fill: 'An order was filled',
  doubt: 'A transaction did not go through',
  failure: 'A transaction did not go through',
};

const caveatOf = (news: News): string => ('isVerified' in news && !news.isVerified ? ', not verified' : '');

export const describeFill = ({ order }: Fill): string =>
  `Filled: the order to ${describeOrder(order)}. Collect it in Positions`;

export function describeNews(news: News): string {
  if (news.kind === 'fill') return describeFill(news);
  if (news.kind === 'doubt') return DOUBTS[news.doubt];
  if (news.kind === 'failure') return `A transaction failed. ${news.problem.message}`;
  // Anyone can name an unknown asset, so its name stays out of a notification.
  const amount = isUnnamed(news.value.metadata) ? 'an unknown asset' : formatValue(news.value);
  return `${news.kind === 'refund' ? 'Refunded' : 'Received'} ${amount}${caveatOf(news)}`;
}

export function notificationsFor(
  news: News[],
  { showsAmounts }: { showsAmounts: boolean },
): { id: string; message: string }[] {
  if (news.length > FEW) return [{ id: news[0]!.id, message: `${news.length} things happened in your wallet` }];
  return news.map(each => ({
    id: each.id,
    message: showsAmounts ? describeNews(each) : WITHOUT_AMOUNTS[each.kind] + caveatOf(each),
  }));
}
