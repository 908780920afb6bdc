// What the shop's page and its server agree on.
export const BASKET = [
  { name: 'Dusk roast, 250 g', detail: 'Whole beans', price: 3_500_000n },
  { name: 'Enamel mug', detail: 'Midnight blue', price: 4_000_000n },
];

export const PRICE = { asset: 'upenumbra', amount: BASKET.reduce((sum, { price }) => sum + price, 0n) };

/** What the shop's own wallet has seen of an order. */
export interface Receipt {
  state: 'unpaid' | 'underpaid' | 'paid' | 'overpaid';
  /** In base units. */
  received: string;
  height: number;
  isVerifying: boolean;
}
