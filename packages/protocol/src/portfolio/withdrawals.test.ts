import { Ics20Withdrawal } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { expect, test } from 'vitest';
import { formatAddress } from '../address.ts';
import { toAmount } from '../amount.ts';
import { key, noteOf, ownAddress, UM } from '../test-support/wallet.ts';
import { commitmentsOf, withdrawalsOf } from './withdrawals.ts';

const returnAddress = ownAddress(0, true);
const withdrawal = amount =>
  new Ics20Withdrawal({
    amount: toAmount(amount),
    denom: { denom: 'upenumbra' },
    destinationChainAddress: 'far1',
    returnAddress,
    sourceChannel: 'channel-0',
    timeoutTime: amount,
  });
const refundOf = amount =>
  new SpendableNoteRecord({
    ...noteOf(amount, UM, { ephemeral: true }),
    heightCreated: 9n,
    source: { source: { case: 'ics20Transfer', value: { sender: formatAddress(returnAddress) } } },
  });

test('a transfer is pending while its packet waits, and then refunded or delivered', () => {
  const actions = [1n, 2n, 3n, 4n].map(withdrawal);
  const transactions = actions.map((value, i) => ({
    id: { inner: Uint8Array.of(i) },
    height: i < 3 ? BigInt(i + 1) : 11n,
    transaction: { body: { actions: [{ action: { case: 'ics20Withdrawal', value } }] } },
  }));
  const statesWith = channels =>
    withdrawalsOf({ key, notes: [refundOf(2n)], transactions }, { height: 10n, channels })
      .map(({ state }) => state)
      .reverse();
  expect(statesWith(new Map([['channel-0', new Set(commitmentsOf(actions[0], '').slice(0, 1))]]))).toEqual([
    'pending',
    'refunded',
    'delivered',
    'pending',
  ]);
  expect(statesWith(new Map())).toEqual(['not known', 'refunded', 'not known', 'pending']);
});
