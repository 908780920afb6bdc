// This page's channel to the wallet in the service worker. It is the only way in which a screen reaches the core.
import { backoff, GloamError, logError, logEvent } from '@gloam/protocol';
import type { Subscriptions } from '@gloam/wallet';
import { type Call, type Channel, openChannel, type RequestOf, type UpdateOf } from '@gloam/wallet/channel';
import { PAGE_PORT, type PageMethods, pipeOverRuntimePort } from '../contracts/messages.ts';

const RECONNECT_MS = 250;
/** While Chrome registers the service worker anew, a port gets neither an answer nor an end. */
const SILENCE_MS = { first: 1000, longest: 8000 };
const RESUBSCRIBE_MS = { first: RECONNECT_MS, longest: 4000 };

class Restarted extends GloamError {
  constructor() {
    super('unavailable', 'Gloam restarted before it could answer. Try again.');
  }
}

let connection: Promise<Channel<PageMethods>> | undefined;

/** No call is sent before the service worker has answered a ping, so that none is lost on a silent port or sent twice. */
async function connect(attempt = 1): Promise<Channel<PageMethods>> {
  const port = chrome.runtime.connect({ name: PAGE_PORT });
  const channel = openChannel<PageMethods>(pipeOverRuntimePort(port));
  let isConnected = false;
  port.onDisconnect.addListener(() => {
    // Reading the error keeps the browser from reporting it as unchecked.
    void chrome.runtime.lastError;
    if (isConnected) {
      logEvent('The service worker stopped while a page was open');
      connection = undefined;
    }
    channel.close(new Restarted());
  });
  try {
    await channel.call('ping', {}, { signal: AbortSignal.timeout(backoff(SILENCE_MS, attempt)) });
    isConnected = true;
    return channel;
  } catch (error) {
    // The service worker is starting or restarting, which is routine.
    port.disconnect();
    if (error instanceof Restarted) await new Promise(resolve => setTimeout(resolve, RECONNECT_MS));
    return connect(attempt + 1);
  }
}

/** Sends one call. If the service worker stops meanwhile, it fails, and is not sent again. */
export const command: Call<PageMethods> = async (name, request, options) => {
  connection ??= connect();
  return (await connection).call(name, request, options);
};

/** Subscribes again whenever the subscription fails, until the returned function is called. */
export function subscribe<Name extends Exclude<keyof Subscriptions, 'send'>>(
  name: Name,
  request: RequestOf<PageMethods[Name]>,
  listener: (update: UpdateOf<PageMethods[Name]>) => void,
): () => void {
  const controller = new AbortController();
  const { signal } = controller;
  let failures = 0;
  function onUpdate(update: UpdateOf<PageMethods[Name]>): void {
    failures = 0;
    listener(update);
  }
  function start(): void {
    command(name, request, { signal, onUpdate }).catch((error: unknown) => {
      if (signal.aborted) return;
      // One failure is usual: the wallet has locked, and the screen is about to go.
      if (failures > 0) logError('A screen could not follow the wallet', error);
      failures++;
      setTimeout(start, backoff(RESUBSCRIBE_MS, failures));
    });
  }
  start();
  return () => controller.abort();
}
