import { once } from 'node:events';
import { createServer } from 'node:http';
import { parseNodeAddress } from '@gloam/protocol';
import { expect, it, onTestFinished } from 'vitest';
import { createNodeClient } from './client.ts';
import { probeNode } from './probe.ts';

async function gateway(status, headers) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    response.writeHead(status, headers).end('<html>');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { requests, host: `127.0.0.1:${server.address().port}` };
}

it.each([
  [401, {}, 'asks for a password or key (HTTP 401)'],
  [403, {}, 'refuses access (HTTP 403)'],
  [429, { 'retry-after': '600' }, 'limiting how often it may be asked (HTTP 429), and wants 10 min of quiet'],
  [502, {}, 'is down behind its gateway (HTTP 502)'],
  [308, { location: '/elsewhere' }, 'redirects to another address'],
  [404, {}, 'not as a Penumbra node does'],
])('names the cause when a node answers %i', async (status, headers, cause) => {
  const { host, requests } = await gateway(status, headers);
  await expect(probeNode(createNodeClient(`http://${host}`))).rejects.toThrow(cause);
  expect(requests.map(({ url }) => url)).not.toContain('/elsewhere');
});

it('sends a password with every request, and never shows it', async () => {
  const { host, requests } = await gateway(401);
  const node = createNodeClient(parseNodeAddress({ nodeUrl: `http://me:secret@${host}` }));
  const { message } = await probeNode(node).catch(error => error);
  expect(message).toBe(`The node at http://${host} does not accept its password or key (HTTP 401).`);
  expect(new Set(requests.map(({ headers }) => headers.authorization))).toEqual(
    new Set([`Basic ${btoa('me:secret')}`]),
  );
});
