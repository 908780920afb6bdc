// Payments through the official client, in protobuf JSON.
import { addressAt, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { formatAddress, generatePhrase } from '@gloam/protocol';

export const UM = { inner: 'KeqcLzNx9qSH5+lcJHBB9KNW+YPrBk5dKzvPMiypahA=' };

export const amountOf = ({ lo = 0, hi = 0 } = {}) => (BigInt(hi) << 64n) + BigInt(lo);
export const hex = base64 => Buffer.from(base64, 'base64').toString('hex');

/** A wallet that has never been used. */
export async function stranger() {
  const phrase = generatePhrase();
  return { phrase, address: formatAddress(addressAt(parseViewingKey(await fullViewingKeyOf(phrase)), { account: 0 })) };
}

/** `{ 'account/asset id': amount }` */
export async function balancesOf(dapp) {
  const entries = (await dapp.call('ViewService', 'balances')).map(({ accountAddress, balanceView }) => {
    const {
      amount,
      metadata,
      assetId = metadata.penumbraAssetId,
    } = balanceView.knownAssetId ?? balanceView.unknownAssetId;
    return [`${accountAddress.decoded.index.account ?? 0}/${assetId.inner}`, amountOf(amount)];
  });
  return Object.fromEntries(entries);
}

export const umOf = async (dapp, account = 0) => (await balancesOf(dapp))[`${account}/${UM.inner}`] ?? 0n;

export const output = (address, amount, assetId = UM) => ({
  address: { altBech32m: address },
  value: { amount: { lo: String(amount) }, assetId },
});

export async function planPayment(dapp, outputs, rest = {}) {
  const request = { outputs, source: { account: 0 }, autoFee: { feeTier: 'TIER_LOW' }, ...rest };
  return (await dapp.call('ViewService', 'transactionPlanner', request)).plan;
}

export const feeOf = plan => amountOf(plan.transactionParameters.fee.amount);

/** Resolves after the user has answered, so hold the promise while driving the popup. */
export async function authorizeAndBuild(dapp, transactionPlan) {
  return (await dapp.call('ViewService', 'authorizeAndBuild', { transactionPlan })).at(-1).complete.transaction;
}

export async function broadcast(dapp, transaction) {
  return (await dapp.call('ViewService', 'broadcastTransaction', { transaction, awaitDetection: true })).at(-1)
    .confirmed;
}
