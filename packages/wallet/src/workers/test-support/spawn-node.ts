import { Worker } from 'node:worker_threads';

const tasks = new URL('../tasks.ts', import.meta.url).href;

const ENTRY = `
  const { parentPort } = require('node:worker_threads');
  const loading = import('tsx/esm/api').then(tsx => (tsx.register(), import(${JSON.stringify(tasks)})));
  parentPort.on('message', async task => parentPort.postMessage(await (await loading).replyTo(task)));
`;

/** Starts a pool's worker as a Node thread: `createPool({ size, spawn: spawnNodeWorker })`. */
export const spawnNodeWorker = ({ onReply, onDeath }) =>
  new Worker(ENTRY, { eval: true, execArgv: [] }).on('message', onReply).on('error', onDeath).on('exit', onDeath);
