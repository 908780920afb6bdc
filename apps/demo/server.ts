import react from '@vitejs/plugin-react';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { build, type Rolldown } from 'vite';

export interface DemoOptions {
  /** On 127.0.0.1. By default, any free port. */
  port?: number;
  /** The devnet whose faucet the page offers. */
  devnetUrl?: string;
}

const CONTENT_TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

async function buildFiles(devnetUrl = ''): Promise<Map<string, string | Uint8Array>> {
  const { output } = (await build({
    configFile: false,
    root: import.meta.dirname,
    logLevel: 'error',
    plugins: [react()],
    define: { 'import.meta.env.VITE_DEVNET_URL': JSON.stringify(devnetUrl.replace(/\/+$/, '')) },
    build: { write: false, reportCompressedSize: false },
  })) as Rolldown.RolldownOutput;
  return new Map(output.map(file => [`/${file.fileName}`, file.type === 'chunk' ? file.code : file.source]));
}

/** Builds the demo dapp in memory and serves it. */
export async function startDemo(options: DemoOptions = {}): Promise<{ url: string; stop(): Promise<void> }> {
  const files = await buildFiles(options.devnetUrl);
  const server = createServer((request, response) => {
    const path = (request.url ?? '').replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const file = files.get(path);
    if (file === undefined) response.writeHead(404).end('Not found');
    else response.writeHead(200, { 'content-type': `${CONTENT_TYPES[extname(path)]}; charset=utf-8` }).end(file);
  });
  await once(server.listen(options.port ?? 0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
