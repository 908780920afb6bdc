import { GloamError } from '@gloam/protocol/errors';
import type { Call } from '../call.ts';
import type { Wallet } from '../wallet/wallet.ts';
import { InDoubt } from './in-doubt.ts';

type Handler<Request, Reply> = (request: Request, call: Call) => AsyncGenerator<Reply, void>;

/**
 * A change of node reopens the wallet and ends its calls, and a lost reply is just what makes the wallet change nodes.
 * So a broadcast begins again on the reopened wallet. Where it cannot, it says that it has not failed.
 */
export const acrossReopening = <Request, Reply>(broadcast: Handler<Request, Reply>): Handler<Request, Reply> =>
  async function* (request, call) {
    const { host, signal } = call;
    let first: Wallet | undefined;
    async function sameWallet(): Promise<Wallet> {
      const wallet = await call.wallet();
      first ??= wallet;
      if (wallet.chainId === first.chainId && wallet.fullViewingKey.equals(first.fullViewingKey)) return wallet;
      throw new InDoubt('The user turned to another wallet or chain.');
    }

    for (;;) {
      let wasClosed = false;
      const stop = host.onWalletClosed(() => (wasClosed = true));
      try {
        return yield* broadcast(request, { ...call, wallet: sameWallet });
      } catch (error) {
        // The caller's grant changed, as it does when the user turns to another wallet.
        if (first && signal.reason instanceof GloamError) throw new InDoubt(signal.reason.message);
        if (signal.aborted || !first || !wasClosed) throw error;
        if (!(await host.isUnlocked())) throw new InDoubt('Gloam is locked.', { code: 'unauthenticated' });
      } finally {
        stop();
      }
    }
  };
