// Runs in the page's own world on every site, before its first script. Keep it small, and idle until it is called.
import { IS_FIREFOX } from '../contracts/browser.ts';
import type { Ask, Outcome } from '../contracts/page-events.ts';
import type { Channel } from './channel.ts';
import { ASK_EVENT, CHROME_ORIGIN, ENDED_EVENT, MARKER, RESUMED_EVENT } from './identity.ts';
import { pageManifestUrl } from './page-manifest.ts';
import { channelThroughTunnel } from './tunnel.ts';

const ORIGIN = CHROME_ORIGIN ?? location.origin;

type State = 'Pending' | 'Connected' | 'Disconnected';

const FAILURES = {
  Denied: 'The user did not allow this request to Gloam.',
  NotHandled: 'Gloam did not answer. If it was updated or turned off, reload this page.',
};

const MAY_HAVE_PAID = ' The payment may have been made: check before asking for it again.';

const events = new EventTarget();
let known: State | undefined;

// The marker is read late because Chrome does not promise to run it before this script.
const state = (): State => known ?? (MARKER in window ? 'Connected' : 'Disconnected');

const setState = (next: State) => {
  if (next === state()) return;
  known = next;
  events.dispatchEvent(new CustomEvent('penumbrastate', { detail: { origin: ORIGIN, state: next } }));
};

/** After a successful `connect` in Chrome, the port on which the bridge answered is the channel. */
const ask = (data: Ask) =>
  new Promise<{ port: MessagePort; result?: string }>((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    const settle = (outcome: Outcome) => {
      port1.onmessage = null;
      if (outcome.status === 'Done') return resolve({ port: port1, result: outcome.result });
      const message = outcome.status === 'Invalid' ? outcome.message : FAILURES[outcome.status];
      const doubt = data.action === 'payment' && outcome.status === 'NotHandled' ? MAY_HAVE_PAID : '';
      reject(new Error(message + doubt, { cause: outcome.status }));
    };
    port1.onmessage = ({ data }: MessageEvent<Outcome>) => settle(data);
    const unheard = dispatchEvent(new MessageEvent(ASK_EVENT, { data, ports: [port2], cancelable: true }));
    if (unheard) settle({ status: 'NotHandled' });
  });

let channel: Channel | undefined;

function portThroughTunnel(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  channel ??= channelThroughTunnel();
  channel.serve(port2);
  return port1;
}

function end(): void {
  if (state() === 'Connected') setState('Disconnected');
}

const provider = Object.freeze({
  get manifest() {
    return IS_FIREFOX ? pageManifestUrl() : `${ORIGIN}/manifest.json`;
  },
  async connect() {
    // An approved site stays connected meanwhile, since dapps check the state again while this call is under way.
    if (state() !== 'Connected') setState('Pending');
    try {
      const { port } = await ask({ action: 'connect' });
      setState('Connected');
      return IS_FIREFOX ? portThroughTunnel() : port;
    } catch (error) {
      // The official client forgets a failed attempt only when it sees this state.
      setState('Disconnected');
      throw error;
    }
  },
  async disconnect() {
    setState('Disconnected');
    await ask({ action: 'disconnect' });
  },
  requestAddress: async () => (await ask({ action: 'address' })).result,
  requestPayment: async (payment: unknown) => (await ask({ action: 'payment', payment })).result,
  isConnected: () => state() === 'Connected',
  state,
  addEventListener: events.addEventListener.bind(events),
  removeEventListener: events.removeEventListener.bind(events),
});

addEventListener(ENDED_EVENT, end);
addEventListener(RESUMED_EVENT, () => {
  if (state() === 'Disconnected') setState('Connected');
});
// A page in the back/forward cache gets no events, so it may have missed being disconnected or moved to another wallet.
addEventListener('pageshow', ({ persisted }) => {
  // A check that fails for any reason leaves the page disconnected, and it can connect again.
  if (persisted && state() === 'Connected') ask({ action: 'check' }).catch(end);
});

// Every wallet adds itself to one record, which the first of them makes.
const PROVIDERS = Symbol.for('penumbra');
const host = window as unknown as Record<symbol, object | undefined>;
const providers = host[PROVIDERS] ?? {};
if (!host[PROVIDERS]) {
  // A setter that merges lets a wallet that assigns the record, rather than adding to it, sit beside this one.
  Object.defineProperty(window, PROVIDERS, {
    get: () => providers,
    set(record: object) {
      for (const [origin, entry] of Object.entries(record)) Reflect.set(providers, origin, entry);
    },
  });
}
Reflect.defineProperty(providers, ORIGIN, { value: provider, enumerable: true });
