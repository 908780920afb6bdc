// Shared by the shop's page and its server.
export const BASKET = [
  { name: 'Dusk roast, 250 g', detail: 'Whole beans', price: 3_500_000n },
  { name: 'Enamel mug', detail: 'Midnight blue', price: 4_000_000n },
];

export const PRICE = { asset: 'upenumbra', amount: BASKET.reduce((sum, { price }) => sum + price, 0n) };

/** An order's payment status, according to the shop's wallet. */
export interface Receipt {
  state: 'unpaid' | 'underpaid' | 'paid' | 'overpaid';
  /** In base units. */
  received: string;
  height: number;
  isVerifying: boolean;
}
