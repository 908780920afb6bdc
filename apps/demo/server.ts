import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { buildPage } from './build.ts';
import { createShop } from './shop.ts';
import type { Settings } from './src/settings.ts';

export interface DemoOptions {
  /** The devnet whose faucet the page offers. */
  devnetUrl?: string;
  /** The URL of the `gloam daemon` that is the shop's wallet. Without it, checkout is disabled. */
  daemonUrl?: string;
  /** The folder of another page to serve in the demo's place. */
  root?: string;
}

const CONTENT_TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** Serves the demo dapp on a free port of 127.0.0.1. */
export async function startDemo(options: DemoOptions = {}): Promise<{ url: string; stop(): Promise<void> }> {
  const files = new Map(Object.entries(await buildPage(options.root)));
  const devnetUrl = options.devnetUrl?.replace(/\/+$/, '');
  const settings: Settings = { devnetUrl, hasShop: Boolean(options.daemonUrl) };
  const shop = options.daemonUrl && createShop(options.daemonUrl);
  const settingsAttribute = `data-settings="${encodeURIComponent(JSON.stringify(settings))}"`;
  files.set('/index.html', files.get('/index.html')?.replace('data-settings=""', settingsAttribute) ?? '');

  const server = createServer((request, response) => {
    const path = (request.url ?? '').replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const file = files.get(path);
    if (shop && request.method === 'POST') {
      shop(new URL(`http://shop/${request.url?.slice(1)}`)).then(
        answer => response.writeHead(answer ? 200 : 404).end(JSON.stringify(answer ?? 'Not found')),
        (error: Error) => response.writeHead(503).end(error.message),
      );
    } else if (file === undefined) {
      response.writeHead(404).end('Not found');
    } else {
      response.writeHead(200, { 'content-type': `${CONTENT_TYPES[extname(path)]}; charset=utf-8` }).end(file);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
