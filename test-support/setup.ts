import { EventEmitter } from 'node:events';
import fc from 'fast-check';

// Every call that waits on a wallet listens to its one signal.
EventEmitter.defaultMaxListeners = 1000;

// A fixed seed makes every property test repeatable. GLOAM_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.GLOAM_SEED ?? 377) });
