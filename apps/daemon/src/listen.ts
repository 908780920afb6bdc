// One port for HTTP/1.1, which curl speaks, and for HTTP/2 with no TLS, which gRPC clients do. Node has no such server.
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { type AddressInfo, createServer, type Socket } from 'node:net';

export type Request = http.IncomingMessage | http2.Http2ServerRequest;
export type Response = http.ServerResponse | http2.Http2ServerResponse;

/** How an HTTP/2 connection begins. No method of HTTP/1.1 does. */
const PREFACE = 'PRI';
const SILENCE_MS = 60_000;

export async function listen(
  host: string,
  port: number,
  handle: (request: Request, response: Response) => void,
): Promise<{ port: number; stop: () => Promise<void> }> {
  const first = http.createServer(handle);
  const second = http2.createServer(handle);
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, socket => {
    sockets.add(socket);
    // A socket's error, such as a reset, concerns only that caller.
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    const silence = setTimeout(() => socket.destroy(), SILENCE_MS).unref();
    socket.on('readable', function sort() {
      const start = socket.read(PREFACE.length) as Buffer | null;
      if (!start) return;
      clearTimeout(silence);
      socket.off('readable', sort).unshift(start);
      (start.toString() === PREFACE ? second : first).emit('connection', socket);
    });
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'another program is there. Choose another port with --listen.' : message;
    throw new Error(`The daemon cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  return {
    port: (server.address() as AddressInfo).port,
    async stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
      await once(server, 'close');
    },
  };
}
