import { expect, it } from 'vitest';
import { stagePrices } from './prices.ts';

it('takes no price from a damaged batch, and goes on', () => {
  const state = { staged: new Map() };
  stagePrices({ reporter: { facts: { tip: 9 } } }, state, [
    { height: 9, swapOutputs: [Uint8Array.of(255), new Uint8Array()] },
  ]);
  expect(state.staged.size).toBe(0);
});
