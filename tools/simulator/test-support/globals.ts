// Replaces each global whose timing or result would differ between two runs. It is for a process of the simulator's own.
import nodeCrypto from 'node:crypto';
import { EventEmitter } from 'node:events';
import { createRandom } from './random.ts';
import { clock, currentThread } from './threads.ts';

const TAG_BYTES = 16;

let random = createRandom('start');
export const seedGlobals = name => void (random = createRandom(name));

const timerWith =
  schedule =>
  (work, ms, ...args) => {
    const thread = currentThread();
    const timer = { isCleared: false };
    timer.id = schedule(() => thread.post(() => timer.isCleared || work(...args)), ms);
    return timer;
  };

function clearTimer(timer) {
  if (!timer) return;
  timer.isCleared = true;
  clock.clearTimeout(timer.id);
}

class Port {
  #waiting = [];
  #listener;
  #owner;
  isClosed = false;
  other;

  set onmessage(listener) {
    this.#listener = listener;
    this.#owner = currentThread();
    for (const data of this.#waiting.splice(0)) this.#deliver(data);
  }

  #deliver(data) {
    if (this.#owner) this.#owner.post(() => this.isClosed || this.#listener({ data }));
    else this.#waiting.push(data);
  }

  postMessage(message) {
    if (currentThread().survives() && !this.isClosed) this.other.#deliver(structuredClone(message));
  }

  close() {
    this.isClosed = true;
  }
}

class Channel {
  port1 = new Port();
  port2 = new Port();

  constructor() {
    this.port1.other = this.port2;
    this.port2.other = this.port1;
  }
}

function fill(array) {
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength).set(random.bytes(array.byteLength));
  return array;
}

const bufferOf = (...parts) => new Uint8Array(Buffer.concat(parts)).buffer;

/** The same AES-GCM, without WebCrypto's pool of threads. */
const subtle = {
  importKey: async (_format, key) => key,
  async encrypt({ iv, additionalData }, key, plaintext) {
    const cipher = nodeCrypto.createCipheriv('aes-256-gcm', key, iv).setAAD(additionalData);
    return bufferOf(cipher.update(plaintext), cipher.final(), cipher.getAuthTag());
  },
  async decrypt({ iv, additionalData }, key, sealed) {
    const cipher = nodeCrypto.createDecipheriv('aes-256-gcm', key, iv).setAAD(additionalData);
    cipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    return bufferOf(cipher.update(sealed.subarray(0, -TAG_BYTES)), cipher.final());
  },
};

const randomUUID = () =>
  random
    .bytes(15)
    .toString('hex')
    .replace(/(.{8})(.{4})(.{3})(.{3})(.{12})/, '$1-$2-4$3-8$4-$5');

const GLOBALS = {
  Date: clock.Date,
  performance: { now: () => clock.now - Date.UTC(2026, 0, 1) },
  setTimeout: timerWith(clock.setTimeout),
  setInterval: timerWith(clock.setInterval),
  clearTimeout: clearTimer,
  clearInterval: clearTimer,
  MessageChannel: Channel,
  crypto: { subtle, getRandomValues: fill, randomUUID },
};

// Node loads its HTTP classes on first use, and they take the real globals then.
new Headers();
for (const [name, value] of Object.entries(GLOBALS)) Object.defineProperty(globalThis, name, { value });
Math.random = () => random.below(2 ** 32) / 2 ** 32;
AbortSignal.timeout = ms => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new DOMException('The operation timed out.', 'TimeoutError')), ms);
  return controller.signal;
};
// Every call that waits on a wallet listens to its one signal.
EventEmitter.defaultMaxListeners = 1000;
