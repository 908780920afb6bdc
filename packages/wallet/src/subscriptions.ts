// What the wallet's own screens can subscribe to. Each subscription sends the present value at once, and then each change.
import { changes, type OpenWallet, type PaymentView } from '@gloam/services';
import { type CallOptions, serialize, type Subscription } from './channel/frames.ts';
import { untilCancelled } from './channel/server.ts';
import type { TransactionCommands } from './commands/transactions.ts';
import type { Uses } from './core.ts';
import { removedDraftIds } from './drafts.ts';
import type { Send, SendProgress, SendRequest } from './own-payments.ts';
import type { SigningSessionId } from './prompts.ts';
import type { OutsideCommands, SigningSession } from './signing/outside.ts';
import { type WalletState, watchState } from './wallet-state.ts';

export interface Subscriptions {
  watchState: Subscription<object, WalletState>;
  /** The payments that Home shows, oldest first. */
  watchPayments: Subscription<object, PaymentView[]>;
  watchPayment: Subscription<{ id: string }, PaymentView | null>;
  watchSigningSession: Subscription<SigningSessionId, SigningSession>;
  /** These three only say that there is something new to read. A draft's id is listed when the draft is removed. */
  watchDrafts: Subscription<object, { removedIds: string[] }>;
  watchSites: Subscription<object, void>;
  watchNews: Subscription<object, void>;
  /** Starts or resumes a payment, and sends each step. Cancelling stops only the updates. It ends at once if there is nothing to resume. */
  send: Subscription<SendRequest, SendProgress>;
}

/** A payment's actions also depend on the time, which changes without any write. */
const RECHECK_MS = 5000;

/** Reads again after each change to the wallet, and sends the value if it differs. It ends when a read fails, as on locking. */
async function follow<Value>(
  wallet: OpenWallet,
  { signal, onUpdate }: CallOptions<Value>,
  read: () => Promise<Value>,
): Promise<void> {
  let sent: string | undefined;
  for await (const _change of changes(wallet, signal, RECHECK_MS)) {
    const value = await read();
    const text = serialize(value);
    if (text !== sent) onUpdate(value);
    sent = text;
  }
}

export function createSubscriptions(
  core: Uses<'stores' | 'session' | 'keyring' | 'engine' | 'wallets' | 'registry'>,
  commands: Pick<TransactionCommands & OutsideCommands, 'payments' | 'payment' | 'signingSession'>,
  send: Send,
): Subscriptions {
  const { wallets, stores } = core;

  const watchKey =
    (store: typeof stores.local, key: string): Subscription<object, void> =>
    (_, { signal, onUpdate }) => {
      onUpdate();
      return untilCancelled(
        signal,
        store.onChange(changed => {
          if (key in changed) onUpdate();
        }),
      );
    };

  return {
    watchState: (_, { signal, onUpdate }) => untilCancelled(signal, watchState(core, onUpdate)),
    watchPayments: async (_, options) => follow(await wallets.active(), options, () => commands.payments({})),
    watchPayment: async (request, options) => follow(await wallets.active(), options, () => commands.payment(request)),
    watchSigningSession: async (id, options) =>
      follow(await wallets.open(id.walletId), options, () => commands.signingSession(id)),
    watchSites: watchKey(stores.local, 'sites'),
    watchNews: watchKey(stores.session, 'news'),

    watchDrafts(_, { signal, onUpdate }) {
      onUpdate({ removedIds: [] });
      const stop = stores.session.onChange(({ drafts }) => {
        if (drafts) onUpdate({ removedIds: removedDraftIds(drafts.oldValue, drafts.newValue) });
      });
      return untilCancelled(signal, stop);
    },

    async send(request, { signal, onUpdate }) {
      const stop = send(request, onUpdate);
      if (stop) await untilCancelled(signal, stop);
    },
  };
}
