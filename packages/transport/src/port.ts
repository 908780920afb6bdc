/** A two-way pipe for JSON. An extension's runtime port fits as it is. */
export interface Port {
  /** Throws once the port is closed. */
  postMessage(message: unknown): void;
  disconnect(): void;
  onMessage: { addListener(listener: (message: unknown) => void): void };
  /** Fires when the other end closes or dies, never for this end's own `disconnect()`. */
  onDisconnect: { addListener(listener: () => void): void };
}

/** Posts a message that no longer matters if the other end is gone. */
export const postIfOpen = (port: Port, message: unknown): void => {
  try {
    port.postMessage(message);
  } catch {
    // The port's disconnect event does the cleaning up.
  }
};

const PING = 'ping';
const PING_INTERVAL_MS = 20_000;

/**
 * Keeps a service worker alive until the returned function is called. Chrome stops one that has received nothing for
 * 30 s, even with a port open. The worker pings and the other end replies, because a hidden tab's own timers may run
 * only once a minute.
 */
export const startPinging = (port: Port): (() => void) => {
  const timer = setInterval(() => postIfOpen(port, PING), PING_INTERVAL_MS);
  return () => clearInterval(timer);
};

/** Listens to a port whose other end may call `startPinging`. */
export const listenAndAnswerPings = (port: Port, listener: (message: unknown) => void): void =>
  port.onMessage.addListener(message => (message === PING ? postIfOpen(port, 'pong') : listener(message)));
