import type { Ledger } from './app.ts';

/** Call this in answer to a click, since Chrome may ask which device to use. */
export async function withLedger<T>(use: (ledger: Ledger) => Promise<T>): Promise<T> {
  // Ledger's libraries need Node's `Buffer` as they load.
  Object.assign(globalThis, { Buffer: (await import('buffer')).Buffer });
  const [{ default: WebHid }, { ledgerOn }] = await Promise.all([
    import('@ledgerhq/hw-transport-webhid'),
    import('./app.ts'),
  ]);
  const transport = await (async () => (await WebHid.openConnected()) ?? WebHid.request())().catch((cause: unknown) => {
    throw new Error(
      'Gloam found no Ledger that it may use. Plug it in, unlock it, close Ledger Live, and choose it when Chrome asks.',
      { cause },
    );
  });
  try {
    return await use(ledgerOn(transport));
  } finally {
    transport.close().catch(() => undefined);
  }
}
