// Requests that need no connection, so the site learns one answer and nothing of the wallet's balances or history.
import { checkAmount } from './encoding.ts';
import { fetchManifest } from './manifest.ts';
import { assertProvider, findProvider, type PenumbraProvider } from './provider.ts';

export interface PaymentRequest {
  /** The recipient: `penumbra1…`. */
  address: string;
  /** A base denomination such as `upenumbra`, or an asset id: `passet1…`. */
  asset: string;
  /** In base units. */
  amount: bigint;
  memo?: string;
}

export class PenumbraRequestNotSupportedError extends Error {
  override name = 'PenumbraRequestNotSupportedError';
  constructor(origin: string, request: string) {
    super(`The Penumbra provider ${origin} has no ${request}. Connect to it instead, or choose another.`);
  }
}

/** Whether the provider at `origin` has both `requestAddress` and `requestPayment`. */
export function supportsPrivateRequests(origin: string): boolean {
  const provider = findProvider(origin);
  return typeof provider?.requestAddress === 'function' && typeof provider.requestPayment === 'function';
}

async function providerWith(name: 'requestAddress' | 'requestPayment', origin: string) {
  const provider = assertProvider(origin);
  if (typeof provider[name] !== 'function') throw new PenumbraRequestNotSupportedError(origin, name);
  await fetchManifest(origin);
  return provider as Required<PenumbraProvider>;
}

/** Asks the user for one fresh address. A refusal has a `PenumbraRequestFailure` as its `cause`. */
export const requestAddress = async (origin: string): Promise<string> =>
  (await providerWith('requestAddress', origin)).requestAddress();

/** Asks the user to pay, and gives the transaction's id in hex once it is broadcast. It is not yet in a block. */
export async function requestPayment(origin: string, payment: PaymentRequest): Promise<string> {
  const { address, asset, amount, memo = '' } = payment;
  checkAmount(amount);
  const provider = await providerWith('requestPayment', origin);
  return provider.requestPayment({ address, asset, amount: String(amount), memo });
}
