import { showShort, STAKING_TOKEN, STAKING_TOKEN_ID, writeNumbersFor } from '@gloam/protocol';

/** A balance of UM as its row on Home has it, in the benchmark's browser. */
export function balanceOnHome(amount: bigint): string {
  writeNumbersFor('en-US');
  return showShort({ amount, assetId: STAKING_TOKEN_ID, metadata: STAKING_TOKEN });
}
