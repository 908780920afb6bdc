// A second address for a node, whose answers a test can replace.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { TendermintProxyService } from '@penumbra-zone/protobuf';
import { frame, trailer } from './grpc-web.ts';

const { broadcastTxSync, getStatus } = TendermintProxyService.methods;

/** `answers[method](bytes)` may give a message to reply with, or an HTTP status. `log` has every call. */
export async function startNodeGateway(nodeUrl) {
  const answers = {};
  const log = [];
  const heard = new Set();
  const server = createServer(async (incoming, response) => {
    const { method, headers, url } = incoming;
    const name = url.split('/').at(-1);
    const body = await buffer(incoming).catch(() => Buffer.of());
    if (method === 'POST') log.push({ name, bytes: body.subarray(5) });
    heard.add(JSON.stringify({ ...headers, 'content-length': undefined }));
    const answer = method === 'POST' && answers[name]?.(body.subarray(5));
    if (answer) {
      const status = typeof answer === 'number' ? answer : 200;
      response.writeHead(status, { 'content-type': 'application/grpc-web+proto', 'access-control-allow-origin': '*' });
      return response.end(status === 200 ? Buffer.concat([frame(0, answer.toBinary()), trailer()]) : undefined);
    }
    const onward = request(nodeUrl + url, { method, headers }, reply => {
      response.writeHead(reply.statusCode, reply.headers).flushHeaders();
      pipeline(reply, response, () => undefined);
    });
    response.on('close', () => onward.destroy());
    onward.on('error', () => response.destroy()).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  server.keepAliveTimeout = 0;

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    answers,
    log,
    /** Every set of headers that has come. */
    headers: () => [...heard].join('\n'),
    stop: () => void server.close().closeAllConnections(),
    /** Keeps each broadcast back until `stop`, and answers with `reply`: by default, that it has been taken. */
    withhold(reply = {}) {
      const kept = [];
      answers.BroadcastTxSync = bytes => {
        kept.push(broadcastTxSync.I.fromBinary(new Uint8Array(bytes)));
        return new broadcastTxSync.O(reply);
      };
      return { kept, stop: () => delete answers.BroadcastTxSync };
    },
    claimTip(height) {
      const syncInfo = () => ({
        latestBlockHeight: height,
        latestBlockTime: { seconds: BigInt(Math.floor(Date.now() / 1000)) },
      });
      answers.GetStatus = () => new getStatus.O({ syncInfo: syncInfo() });
    },
  };
}
