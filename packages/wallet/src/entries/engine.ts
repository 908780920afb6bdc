export { createEngine } from '../engine/engine.ts';
export { createPool, type Pool, poolSizeFor } from '../workers/pool.ts';
export { createProver } from '../workers/prover.ts';
