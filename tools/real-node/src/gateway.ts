// Puts a node behind what a public endpoint has: nginx with TLS, HTTP/2 and a rate limit, and a slow connection.
import { type NetworkConditions, underConditions } from '@gloam/devnet';
import { spawn } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer, request, type Server } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { generate } from 'selfsigned';
import { ensureDebianPackages } from './debian.ts';
import { findFreePort } from './free-port.ts';

export interface Gateway {
  url: string;
  /** A flag that makes Chromium accept this gateway's self-signed certificate, and no other invalid one. */
  chromiumFlag: string;
  /** The completed requests, oldest first. */
  log(): Promise<{ protocol: string; status: number; method: string; seconds: number }[]>;
  stop(): Promise<void>;
}

const START_TIMEOUT_MS = 20_000;

/** `burst` lets a whole second's requests arrive at once, which is how a per-second limit is usually configured. */
const configuration = (port: number, upstream: string, limit: number | undefined): string => `
daemon off;
master_process off;
pid nginx.pid;
error_log stderr error;
events {}
http {
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(kind => `${kind}_temp_path ${kind};`).join(' ')}
  log_format short '$server_protocol $status $request_time $uri';
  access_log access.log short;
  limit_req_zone $binary_remote_addr zone=clients:1m rate=${limit ?? 1}r/s;
  limit_req_status 429;
  limit_req_log_level info;
  server {
    listen 127.0.0.1:${port} ssl http2;
    ssl_certificate cert.pem;
    ssl_certificate_key key.pem;
    location / {
      ${limit ? `limit_req zone=clients burst=${limit - 1} nodelay;` : ''}
      proxy_pass ${upstream};
      proxy_http_version 1.1;
      proxy_buffering off;
    }
  }
}`;

/**
 * nginx cannot delay a request, share bandwidth between replies or time out an active stream, so this proxy between
 * nginx and the node does.
 */
async function startProxy(nodeUrl: string, conditions: NetworkConditions): Promise<Server> {
  const proxy = createServer(
    underConditions(
      (incoming, response) => {
        const upstreamRequest = request(
          nodeUrl + incoming.url,
          { method: incoming.method, headers: incoming.headers },
          reply => {
            response.writeHead(reply.statusCode ?? 502, reply.headers).flushHeaders();
            // The client sees a failed reply as a broken connection.
            reply.on('error', () => response.destroy());
            reply.pipe(response);
          },
        );
        response.on('close', () => upstreamRequest.destroy());
        upstreamRequest.on('error', () => response.destroy());
        // Either the client has gone, or the upstream request has failed and the handler above breaks the connection.
        pipeline(incoming, upstreamRequest, () => undefined);
      },
      () => conditions,
    ),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return proxy;
}

const isListening = (port: number): Promise<boolean> =>
  new Promise(resolve => {
    const socket = connect(port, '127.0.0.1', () => {
      socket.destroy();
      resolve(true);
    });
    // The connection is refused until nginx listens.
    socket.on('error', () => resolve(false));
  });

/** Installs Debian's nginx if it is missing. The rate limit is nginx's own. */
export async function startGateway(
  nodeUrl: string,
  { requestsPerSecond, ...conditions }: NetworkConditions = {},
): Promise<Gateway> {
  await ensureDebianPackages(['nginx']);
  const folder = await mkdtemp(join(tmpdir(), 'gloam-gateway-'));
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'localhost' }], { algorithm: 'sha256' });
  const port = await findFreePort();
  const proxy = await startProxy(nodeUrl, conditions);
  const upstream = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  const files = { 'cert.pem': cert, 'key.pem': key, 'nginx.conf': configuration(port, upstream, requestsPerSecond) };
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);

  const env = { PATH: [process.env.PATH, '/usr/sbin'].join(delimiter) };
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let errorOutput = '';
  let hasEnded = false;
  nginx.stderr.on('data', (text: Buffer) => {
    errorOutput = (errorOutput + String(text)).slice(-2000);
  });
  const ended = once(nginx, 'close')
    .catch((error: Error) => {
      errorOutput = error.message;
    })
    .then(() => {
      hasEnded = true;
    });
  const kill = (): void => void nginx.kill('SIGKILL');
  process.once('exit', kill);

  async function stop(): Promise<void> {
    process.off('exit', kill);
    kill();
    proxy.close().closeAllConnections();
    await ended;
    await rm(folder, { recursive: true, force: true });
  }

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isListening(port))) {
    if (hasEnded || Date.now() >= deadline) {
      await stop();
      throw new Error(`nginx did not start: ${errorOutput}`);
    }
    await sleep(50);
  }
  const publicKey = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
  return {
    url: `https://localhost:${port}`,
    chromiumFlag: `--ignore-certificate-errors-spki-list=${createHash('sha256').update(publicKey).digest('base64')}`,
    async log() {
      const lines = (await readFile(join(folder, 'access.log'), 'utf8')).split('\n').filter(Boolean);
      return lines.map(line => {
        const [protocol = '', status, seconds, path = ''] = line.split(' ');
        return { protocol, status: Number(status), seconds: Number(seconds), method: path.split('/').at(-1)! };
      });
    },
    stop,
  };
}
