// What Gloam asks of the Penumbra app on a Ledger, and each way in which that fails.
import { authorizationOf, formatReply } from '@gloam/protocol/signing';
import { markHandled } from '@gloam/protocol';
import { concatBytes } from '@noble/hashes/utils.js';
import { PenumbraApp } from '@zondax/ledger-penumbra';
import { Buffer } from 'buffer';

type Transport = ConstructorParameters<typeof PenumbraApp>[0];

const PATH = "m/44'/6532'/0'";
const UNPLUGGED = 'The Ledger was unplugged. Plug it in, open the Penumbra app, and try again.';
const MESSAGES: [codes: number[], message: string][] = [
  [[0x6986, 0x6985], 'You rejected it on the Ledger.'],
  [[0x5515, 0x6982, 0x6b0c], 'The Ledger is locked. Enter its PIN, and try again.'],
  [[0x6e00, 0x6e01, 0x6d00, 0x6d02, 0x6511], 'The Penumbra app is not open. Open it on the Ledger, and try again.'],
  [[0x6984], "The Ledger's Penumbra app cannot read this transaction. A newer version of the app may."],
];

export interface Ledger {
  viewingKey(): Promise<Uint8Array>;
  /**
   * Checks that an account's address is `expected`, shows it on the device, and waits for the user to confirm it there.
   */
  showAddress(account: number, expected: string): Promise<void>;
  /**
   * `address` is that of the wallet's account 0. Returns the signatures in the form of an offline signer's reply. Bytes
   * are in hex.
   */
  sign(request: { plan: string; denominations: string[]; address: string }): Promise<string>;
}

export function ledgerOn(transport: Transport): Ledger {
  const app = new PenumbraApp(transport);
  // The library would wait for ever for the answer of a device that is gone.
  const unplugged = markHandled(
    new Promise<never>((_, reject) => transport.on('disconnect', () => reject(new Error(UNPLUGGED)))),
  );

  const ask = <T>(request: Promise<T>): Promise<T> =>
    Promise.race([
      unplugged,
      request.catch((cause: { returnCode?: number }) => {
        const known = MESSAGES.find(([codes]) => codes.includes(cause.returnCode ?? 0))?.[1];
        throw new Error(
          known ??
            'The Ledger did not answer as its Penumbra app does. Close Ledger Live, open the app, and try again.',
          { cause },
        );
      }),
    ]);

  async function requireAddress(account: number, expected: string): Promise<void> {
    const { address } = await ask(app.getAddress(PATH, { account }));
    if (address?.toString('hex') !== expected) {
      throw new Error(
        'This Ledger has another wallet. Use the one that you added, with the same passphrase if it had one.',
      );
    }
  }

  return {
    async viewingKey() {
      const { ak, nk } = await ask(app.getFVK(PATH, { account: 0 }));
      return concatBytes(ak, nk);
    },
    async showAddress(account, expected) {
      await requireAddress(account, expected);
      await ask(app.showAddress(PATH, { account }));
    },
    async sign({ plan, denominations, address }) {
      await requireAddress(0, address);
      const { effectHash, spendAuthSignatures, delegatorVoteSignatures } = await ask(
        app.sign(PATH, Buffer.from(plan, 'hex'), denominations),
      );
      return formatReply(authorizationOf(effectHash, [spendAuthSignatures, delegatorVoteSignatures, []]));
    },
  };
}
