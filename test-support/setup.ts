import '@gloam/crypto-wasm/test-support/relaxed-simd';
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';

// Every call that waits on a wallet listens to its one signal.
EventEmitter.defaultMaxListeners = 1000;

// A fixed seed makes every property test repeatable. GLOAM_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.GLOAM_SEED ?? 377) });

// Test files share a process, so none may leave its fakes behind.
afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});
