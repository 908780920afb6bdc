// Threads that share one real one, on a virtual clock. Each timer, message and reply is a task of the thread that asked
// for it, and tasks run one at a time, in an order that depends on nothing outside.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createClock } from '@sinonjs/fake-timers';

const START = Date.UTC(2027, 0, 1);
/** More tasks than this at one instant mean that something spins. */
const MAX_TASKS_AT_ONCE = 20_000;

const running = new AsyncLocalStorage();
const realImmediate = setImmediate;
const untilPromisesSettle = () => new Promise(resolve => realImmediate(resolve));
let tasks = [];

export const clock = createClock(START, Infinity);
export const never = () => new Promise(() => {});

export function createThread(onDeath = () => {}) {
  let fuse = Infinity;
  const thread = {
    isDead: false,
    run: work => running.run(thread, work),
    post: work => void tasks.push({ thread, work }),
    kill() {
      if (thread.isDead) return;
      thread.isDead = true;
      onDeath();
    },
    /** It dies at the so-manyth `survives` from now. */
    killAfter: points => void (fuse = points),
    /** Called before and after each write, request and message, which are all that the outside sees of a thread. */
    survives() {
      if (--fuse < 0) thread.kill();
      return !thread.isDead;
    },
  };
  return thread;
}

/** The simulator's own code, the chain and the sites. */
export const outside = createThread();
export const currentThread = () => running.getStore() ?? outside;

async function runTasks() {
  await untilPromisesSettle();
  for (let count = 0; tasks.length > 0; count++) {
    if (count > MAX_TASKS_AT_ONCE) throw new Error('The wallet is busy for ever, with no time passing.');
    const { thread, work } = tasks.shift();
    if (thread.isDead) continue;
    thread.run(work);
    await untilPromisesSettle();
  }
}

/** Runs everything that falls due in this time. */
export async function pass(ms) {
  await runTasks();
  let isOver = false;
  clock.setTimeout(() => (isOver = true), ms);
  while (!isOver) {
    clock.next();
    if (tasks.length > 0) await runTasks();
  }
}

/** As when a laptop sleeps: each timer that fell due fires once, on waking. */
export const jump = ms => void clock.jump(ms);

export function resetClock() {
  clock.reset();
  tasks = [];
}
