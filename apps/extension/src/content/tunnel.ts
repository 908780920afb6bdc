// Firefox lets a content script make no stream, so there the channel runs in the page's own world, and the bridge only
// carries its runtime port. The page can send anything through, and gains nothing: the background checks every frame.
import { type Port, postIfOpen } from '@gloam/transport';
import { type Channel, createChannel, disconnected, orphaned } from './channel.ts';
import { ENDED_EVENT, TUNNEL_EVENT } from './identity.ts';

/** Either end sends this last. */
const END = null;
const BRIDGE_CHECK_MS = 1000;

/** The bridge's end. `openPort` returns undefined for a page that has not connected. */
export function serveTunnels(openPort: () => Port | undefined): void {
  let current: (() => void) | undefined;
  addEventListener(TUNNEL_EVENT, event => {
    event.preventDefault();
    const [page] = (event as MessageEvent).ports ?? [];
    if (!page) return;
    current?.();
    const port = openPort();
    if (!port) return page.postMessage({ error: disconnected().cause });
    const end = () => {
      page.postMessage(END);
      page.close();
      port.disconnect();
    };
    current = end;
    port.onMessage.addListener(frame => page.postMessage(frame));
    port.onDisconnect.addListener(end);
    page.onmessage = ({ data }) => (data === END ? end() : postIfOpen(port, data));
  });
}

/**
 * Returns whether the bridge received the event. Firefox removes the bridge with the extension, and does not notify the
 * page.
 */
const signalBridge = (...ports: MessagePort[]): boolean =>
  !dispatchEvent(new MessageEvent(TUNNEL_EVENT, { ports, cancelable: true }));

/** The provider's end. */
export function channelThroughTunnel(): Channel {
  let check: ReturnType<typeof setInterval> | undefined;
  const end: Channel['close'] = reason => {
    channel.close(reason);
    dispatchEvent(new Event(ENDED_EVENT));
  };

  function openPort(): Port | undefined {
    const { port1, port2 } = new MessageChannel();
    if (!signalBridge(port2)) return undefined;
    check ??= setInterval(() => {
      if (!signalBridge()) {
        clearInterval(check);
        end(orphaned());
      }
    }, BRIDGE_CHECK_MS);
    const listen = (isWanted: (data: unknown) => boolean) => ({
      addListener: (listener: (data: unknown) => void) =>
        port1.addEventListener('message', ({ data }) => {
          if (isWanted(data)) listener(data);
        }),
    });
    port1.start();
    return {
      postMessage: frame => port1.postMessage(frame),
      disconnect: () => {
        port1.postMessage(END);
        port1.close();
      },
      onMessage: listen(data => data !== END),
      onDisconnect: listen(data => data === END),
    };
  }

  const channel = createChannel(openPort, end);
  addEventListener(ENDED_EVENT, () => channel.close(disconnected()));
  return channel;
}
