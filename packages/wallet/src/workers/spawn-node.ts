import { Worker } from 'node:worker_threads';
import type { Spawn } from './pool.ts';

/** A bundle has the worker beside this file. In a checkout it is TypeScript, for which a thread needs its own loader. */
const IS_SOURCE = import.meta.url.endsWith('.ts');
const LOADER = IS_SOURCE ? `import('tsx/esm/api').then(tsx => tsx.register())` : 'Promise.resolve()';
const ENTRY = import.meta.url.replace(/[^/]+$/, IS_SOURCE ? 'node-worker.ts' : 'node-worker.js');

/** Starts a pool's worker as a thread of Node. */
export const spawnNodeWorker: Spawn = ({ onReply, onDeath }) =>
  new Worker(`${LOADER}.then(() => import(${JSON.stringify(ENTRY)}))`, { eval: true, execArgv: [] })
    .on('message', onReply)
    .on('error', onDeath)
    .on('exit', onDeath);
