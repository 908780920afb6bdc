import { PenumbraNotInstalledError, PenumbraProviderNotAvailableError } from './errors.ts';
import type { PenumbraEventTarget, PenumbraState } from './state.ts';

/** The key of the page's record of providers. */
export const PenumbraSymbol = Symbol.for('penumbra');

/** What a wallet puts in the page. */
export interface PenumbraProvider extends Readonly<PenumbraEventTarget> {
  /** The URL of its manifest, at its own origin. */
  readonly manifest: string;
  readonly connect: () => Promise<MessagePort>;
  readonly disconnect: () => Promise<void>;
  readonly isConnected: () => boolean;
  readonly state: () => PenumbraState;
  /** Not every provider has these two. */
  readonly requestAddress?: () => Promise<string>;
  readonly requestPayment?: (payment: {
    address: string;
    asset: string;
    amount: string;
    memo?: string;
  }) => Promise<string>;
}

declare global {
  interface Window {
    readonly [PenumbraSymbol]?: Readonly<Record<string, PenumbraProvider>>;
  }
}

/** Undefined on a server, and in a browser with no wallet. */
export const providerRecord = (): Readonly<Record<string, PenumbraProvider>> | undefined =>
  typeof window === 'undefined' ? undefined : window[PenumbraSymbol];

export function findProvider(origin: string): PenumbraProvider | undefined {
  const record = providerRecord();
  return record && Object.hasOwn(record, origin) ? record[origin] : undefined;
}

/** `URL.origin` is "null" for an extension's scheme in some runtimes. */
export function originOf(url: string): string | undefined {
  if (!URL.canParse(url)) return undefined;
  const { protocol, host, origin } = new URL(url);
  // In Firefox a provider uses the page's own origin, and serves its manifest from a blob URL there.
  return protocol === 'blob:' ? origin : `${protocol}//${host}`;
}

/** The provider at `origin`, or an error that says why there is none. */
export function assertProvider(origin: string | undefined): PenumbraProvider {
  if (!origin) throw new PenumbraProviderNotAvailableError();
  if (!providerRecord()) throw new PenumbraNotInstalledError();
  if (originOf(origin) !== origin) {
    throw new TypeError(`"${origin}" is not an origin. Use a key of PenumbraClient.getProviders().`);
  }
  const provider = findProvider(origin);
  if (!provider) throw new PenumbraProviderNotAvailableError(origin);
  return provider;
}
