// A service worker cannot start workers, so this hidden page does. It passes each port on to the engine, and does no
// work itself: it shares its thread with the wallet's visible pages.
import { WAKE } from '../contracts/messages.ts';

const engine = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'engine' });

navigator.serviceWorker.onmessage = ({ ports }) => engine.postMessage(null, [...ports]);
// The message only starts the service worker, so it needs no answer. If it is lost, the engine keeps its news.
engine.onmessage = () => void chrome.runtime.sendMessage(WAKE).catch(() => undefined);
