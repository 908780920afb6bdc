import { createClient, createRouterTransport } from '@connectrpc/connect';
import { jsonOptions, typeRegistry, ViewService } from '@penumbra-zone/protobuf';
import { createChannelTransport } from '@penumbra-zone/transport-dom/create';
import { onTestFinished } from 'vitest';
import { createLink } from '../link.ts';
import { relayToLink } from '../relay.ts';
import { serveChannel } from '../server.ts';
import { createPortTransport } from './port-transport.ts';

/** Two ends that behave as runtime ports do: JSON only, asynchronous, and throwing once closed. */
export const portPair = () => {
  let open = true;
  const listeners = [0, 1].map(() => ({ message: [], disconnect: [] }));
  return [0, 1].map(side => ({
    postMessage(message) {
      if (!open) throw new Error('Attempting to use a disconnected port object');
      const text = JSON.stringify(message);
      setImmediate(() => listeners[1 - side].message.forEach(listener => listener(JSON.parse(text))));
    },
    disconnect() {
      if (open) setImmediate(() => listeners[1 - side].disconnect.forEach(listener => listener()));
      open = false;
    },
    onMessage: { addListener: listener => listeners[side].message.push(listener) },
    onDisconnect: { addListener: listener => listeners[side].disconnect.push(listener) },
  }));
};

/** A ViewService with the given methods behind the channel. Each opened port is listed in `connections`. */
export const serve = (methods, options = {}) => {
  const transport = createRouterTransport(router => router.service(ViewService, methods));
  const connections = [];
  const openPort = () => {
    const [near, far] = portPair();
    const server = serveChannel(far, { transport, services: [ViewService], registry: typeRegistry, ...options });
    connections.push({ server, kill: () => far.disconnect() });
    onTestFinished(() => near.disconnect());
    return near;
  };
  return { openPort, connections };
};

/** The MessagePort that a page would hold. */
export const pagePort = (openPort, repeatable?) => {
  const { port1, port2 } = new MessageChannel();
  const relay = relayToLink(port2, createLink(openPort, { onClosed: reason => relay.close(reason), repeatable }));
  onTestFinished(() => port1.close());
  return port1;
};

export const officialClient = (openPort, repeatable?) => {
  const port = pagePort(openPort, repeatable);
  return createClient(ViewService, createChannelTransport({ getPort: async () => port, jsonOptions }));
};

export const ownClient = (openPort, repeatable?) =>
  createClient(ViewService, createPortTransport({ openPort, registry: typeRegistry, repeatable }));

export const collect = async (stream, into = []) => {
  for await (const item of stream) into.push(item);
  return into;
};

export const aborted = signal =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
