// A ViewService whose chain the test moves on.
import { EventEmitter, once } from 'node:events';
import { Code, ConnectError } from '@connectrpc/connect';
import { vi } from 'vitest';

export const TRANSACTION = { bindingSig: { inner: Uint8Array.of(1, 2, 3) } };

export function testWallet() {
  const events = new EventEmitter().setMaxListeners(0);
  const state = { height: 5n, amount: 10n, history: [3n], locked: false, openStreams: 0 };
  const unlocked = () => {
    if (state.locked) throw new ConnectError('The wallet is locked.', Code.Unauthenticated);
  };
  const methods = {
    status: vi.fn(() => ({ fullSyncHeight: state.height })),
    async *statusStream(_request, { signal }) {
      unlocked();
      state.openStreams++;
      signal.addEventListener('abort', () => state.openStreams--);
      for (;;) {
        const changed = once(events, 'change', { signal });
        changed.catch(() => undefined);
        yield { fullSyncHeight: state.height, latestKnownBlockHeight: state.height };
        await changed;
        unlocked();
      }
    },
    async *balances({ accountFilter }) {
      unlocked();
      const amount = { lo: state.amount + BigInt(accountFilter?.account ?? 0) };
      yield { balanceView: { valueView: { case: 'unknownAssetId', value: { amount } } } };
    },
    // It neither follows nor applies the bounds.
    async *transactionInfo() {
      for (const height of state.history) yield { txInfo: { height, id: { inner: Uint8Array.of(Number(height)) } } };
    },
    transactionPlanner: vi.fn(() => ({ plan: { transactionParameters: { chainId: 'planned' } } })),
    authorizeAndBuild: vi.fn(async function* () {
      yield { status: { case: 'buildProgress', value: { progress: 0.5 } } };
      yield { status: { case: 'complete', value: { transaction: TRANSACTION } } };
    }),
    broadcastTransaction: vi.fn(async function* () {
      yield { status: { case: 'broadcastSuccess', value: {} } };
      yield { status: { case: 'confirmed', value: { detectionHeight: 6n } } };
    }),
  };
  const change = next => {
    Object.assign(state, next);
    events.emit('change');
  };
  return { methods, state, change };
}
