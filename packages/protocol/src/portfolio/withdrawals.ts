// Derives the status of transfers to other chains. The chain keeps a commitment to each packet until the other chain
// has answered, and refunds a packet that failed. So a packet with neither a commitment nor a refund was delivered.
import { addressIndexOf, assetIdOf, transparentAddress } from '@gloam/crypto-wasm';
import { numberToBytesBE } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { bech32CompatAddress } from '@penumbra-zone/bech32m/penumbracompat1';
import { bech32TransparentAddress } from '@penumbra-zone/bech32m/tpenumbra';
import { Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Ics20Withdrawal } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { parseAddress } from '../address.ts';
import { fromAmount } from '../amount.ts';
import { ifValid } from '../errors.ts';
import { actionsOfKind, type Portfolio } from './holdings.ts';

export interface Withdrawal {
  action: Ics20Withdrawal;
  height: bigint;
  transactionId: string;
  state: 'pending' | 'delivered' | 'refunded' | 'not known';
}

/** The ICS-4 packet commitment, in hex, for each encoding of the return address that the chain may have used. */
export function commitmentsOf(action: Ics20Withdrawal, transparent: string): string[] {
  const {
    denom,
    amount,
    returnAddress,
    destinationChainAddress: receiver,
    ics20Memo,
    timeoutHeight,
    timeoutTime,
  } = action;
  const timeouts = [timeoutTime, timeoutHeight?.revisionNumber ?? 0n, timeoutHeight?.revisionHeight ?? 0n];
  return [bech32mAddress(returnAddress!), bech32CompatAddress(returnAddress!), transparent].map(sender => {
    const data = JSON.stringify({
      denom: denom?.denom,
      amount: String(fromAmount(amount)),
      sender,
      receiver,
      memo: ics20Memo || undefined,
    });
    return bytesToHex(
      sha256(concatBytes(...timeouts.map(each => numberToBytesBE(each, 8)), sha256(utf8ToBytes(data)))),
    );
  });
}

/**
 * The wallet's withdrawals, newest first. For each channel that was read, `waiting` has all users' packet commitments
 * as of a block that the wallet has synced.
 */
export function withdrawalsOf(
  { key, notes, transactions }: Portfolio,
  waiting: { height: bigint; channels: ReadonlyMap<string, ReadonlySet<string>> },
): Withdrawal[] {
  const refunds = notes.filter(({ source }) => source?.source.case === 'ics20Transfer');
  const own = actionsOfKind('ics20Withdrawal', transactions).filter(({ action }) =>
    addressIndexOf(key, action.returnAddress),
  );
  return own
    .map(({ action, info: { id, height } }): Withdrawal => {
      const found = { action, height, transactionId: bytesToHex(id!.inner) };
      const open = waiting.channels.get(action.sourceChannel);
      if (height > waiting.height) return { ...found, state: 'pending' };
      const transparent = bech32TransparentAddress({ inner: transparentAddress(key).transmissionKey });
      if (commitmentsOf(action, transparent).some(each => open?.has(each))) return { ...found, state: 'pending' };
      const value = new Value({ amount: action.amount, assetId: { inner: assetIdOf(action.denom?.denom ?? '') } });
      const refund = refunds.findIndex(record => {
        const { note, heightCreated, source } = record;
        const isFailure = source?.source.case === 'ics20Transfer' && isRefund(source.source.value.sender, record);
        return (
          isFailure &&
          heightCreated >= height &&
          value.equals(note?.value) &&
          action.returnAddress!.equals(note?.address)
        );
      });
      if (refund < 0) return { ...found, state: open ? 'delivered' : 'not known' };
      refunds.splice(refund, 1);
      return { ...found, state: 'refunded' };
    })
    .reverse();
}

/** The chain records a refund as a transfer whose sender is the withdrawal's return address, to which it is paid. */
export const isRefund = (sender: string, { note }: SpendableNoteRecord): boolean =>
  ifValid(() => parseAddress(sender).equals(note?.address)) ?? false;
