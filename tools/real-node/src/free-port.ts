import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

/** Finds a free port, for a program that cannot be given port 0 because its port must be known in advance. */
export async function findFreePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
