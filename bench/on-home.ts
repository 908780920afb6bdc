import { STAKING_TOKEN, STAKING_TOKEN_ID } from '@gloam/protocol/assets';
import { writeNumbersFor } from '@gloam/protocol/numbers';
import { showShort } from '@gloam/protocol/rounding';

/** A balance of UM as its row on Home has it, in the benchmark's browser. */
export function balanceOnHome(amount: bigint): string {
  writeNumbersFor('en-US');
  return showShort({ amount, assetId: STAKING_TOKEN_ID, metadata: STAKING_TOKEN });
}
