// What the daemon's port answers.
import { Code, ConnectError, type Transport } from '@connectrpc/connect';
import { codeToHttpStatus, errorToJson } from '@connectrpc/connect/protocol-connect';
import { connectNodeAdapter } from '@connectrpc/connect-node';
import type { SyncStatus } from '@gloam/sync';
import { typeRegistry } from '@penumbra-zone/protobuf';
import { refusalOf } from './guard.ts';
import type { Request, Response } from './listen.ts';
import { addRoutes } from './routes.ts';

/** A node's own limit on a request. */
const MAX_REQUEST_BYTES = 4 * 2 ** 20;

function reply(response: Response, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(`${JSON.stringify(body)}\n`);
}

function refuse(request: Request, response: Response, error: ConnectError): void {
  const type = request.headers['content-type'] ?? '';
  request.resume();
  if (!type.startsWith('application/grpc'))
    return reply(response, codeToHttpStatus(error.code), errorToJson(error, {}));
  const status = { 'grpc-status': error.code, 'grpc-message': encodeURIComponent(error.rawMessage) };
  response.writeHead(200, { 'content-type': type, ...status }).end();
}

export function createHandler(
  wallet: Transport,
  sync: () => SyncStatus | undefined,
  token: string | undefined,
): (request: Request, response: Response) => void {
  const unknown = new ConnectError(
    "The daemon serves ViewService, the node's queries and GET /health.",
    Code.Unimplemented,
  );
  const call = connectNodeAdapter({
    routes: router => addRoutes(router, wallet, () => sync()?.provenHeight ?? 0),
    jsonOptions: { typeRegistry },
    readMaxBytes: MAX_REQUEST_BYTES,
    fallback: (request, response) => refuse(request, response as Response, unknown),
  });

  function health(response: Response): void {
    const { state = 'connecting', message = 'Starting.', height, tip, rootCheck, provenHeight, alarm } = sync() ?? {};
    const isHealthy = state === 'synced' && rootCheck === 'proven' && !alarm;
    reply(response, isHealthy ? 200 : 503, {
      isHealthy,
      state,
      message,
      height,
      tip,
      verifiedHeight: provenHeight,
      alarm,
    });
  }

  return (request, response) => {
    const refusal = refusalOf(request.headers, token);
    if (refusal) refuse(request, response, refusal);
    else if (/^\/health\/?(\?|$)/.test(request.url ?? '')) health(response);
    else call(request, response);
  };
}
