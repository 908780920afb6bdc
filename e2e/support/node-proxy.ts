import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A second address for a node, which a test can take down and bring back. */
export async function startNodeProxy(nodeUrl) {
  const sockets = new Set();
  const server = createServer(client => {
    const upstream = connect(Number(new URL(nodeUrl).port), '127.0.0.1');
    for (const [socket, peer] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(socket);
      socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket) && peer.destroy());
      socket.pipe(peer);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    port,
    url: `http://127.0.0.1:${port}`,
    resume: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    stop() {
      server.close();
      sockets.forEach(socket => socket.destroy());
    },
  };
}
