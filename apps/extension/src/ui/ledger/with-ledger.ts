import { IS_FIREFOX } from '../../contracts/browser.ts';
import type { Ledger } from './app.ts';

/** Why this browser cannot reach a Ledger, if it cannot. */
export const NO_LEDGER = IS_FIREFOX
  ? 'Firefox does not let an extension talk to a USB device, so Gloam cannot use a Ledger here. Use Gloam in Chrome for that.'
  : undefined;

/** Call this in answer to a click, since Chrome may ask which device to use. */
export async function withLedger<T>(use: (ledger: Ledger) => Promise<T>): Promise<T> {
  if (NO_LEDGER) throw new Error(NO_LEDGER);
  // Ledger's libraries need Node's `Buffer` as they load.
  Object.assign(globalThis, { Buffer: (await import('buffer')).Buffer });
  const [{ default: WebHid }, { ledgerOn }] = await Promise.all([
    import('@ledgerhq/hw-transport-webhid'),
    import('./app.ts'),
  ]);
  const openTransport = async () => (await WebHid.openConnected()) ?? WebHid.request();
  const transport = await openTransport().catch((cause: unknown) => {
    throw new Error(
      'Gloam found no Ledger that it may use. Plug it in, unlock it, close Ledger Live, and choose it when Chrome asks.',
      { cause },
    );
  });
  try {
    return await use(ledgerOn(transport));
  } finally {
    // Closing fails if the device was unplugged, and the result or the error above stands either way.
    transport.close().catch(() => undefined);
  }
}
