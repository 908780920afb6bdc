// A page's calls, from the ports that `connect()` gave out to one runtime port.
import { channelError, type ChannelError, createLink, type Port, type Relay, relayToLink } from '@gloam/transport';
import { REPEATABLE } from '../contracts/repeatable.ts';

export const disconnected = (): ChannelError =>
  channelError('permission_denied', 'This site is not connected to Gloam.');
export const orphaned = (): ChannelError =>
  channelError(
    'unavailable',
    'Gloam was updated or turned off, and an open call may have taken effect. Reload this page.',
  );

export interface Channel {
  serve(page: MessagePort): void;
  /** Fails every open call, and every later one on the ports so far. */
  close(reason: ChannelError): void;
}

/**
 * `openPort` returns undefined once the extension is gone. `onEnd` is called then, and when the wallet closes the
 * channel.
 */
export function createChannel(openPort: () => Port | undefined, onEnd: (reason: ChannelError) => void): Channel {
  const relays = new Set<Relay>();
  function openOrEnd(): Port {
    const port = openPort();
    if (port) return port;
    onEnd(orphaned());
    throw orphaned();
  }
  const link = createLink(openOrEnd, { onClosed: onEnd, repeatable: REPEATABLE });

  // Calls are failed only when the page is restored. An error put into a transferred stream while the page is leaving
  // can be lost.
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted) link.reset(channelError('unavailable', 'The page was left before the call ended.'));
  });

  return {
    serve: page => void relays.add(relayToLink(page, link)),
    close(reason) {
      for (const relay of relays) relay.close(reason);
      relays.clear();
      link.reset(reason);
    },
  };
}
