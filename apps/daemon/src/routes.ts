// ViewService and the node's queries, passed on to the wallet.
import { type AnyMessage, MethodKind, type ServiceType } from '@bufbuild/protobuf';
import type { ConnectRouter, HandlerContext, ServiceImpl, Transport } from '@connectrpc/connect';
import { createAsyncIterable } from '@connectrpc/connect/protocol';
import { SERVICES } from '@gloam/services';
import { CustodyService } from '@penumbra-zone/protobuf';

/** Each unary reply has this header: the last block whose notes the validators' signatures have been checked for. */
const VERIFIED_HEIGHT = 'gloam-verified-height';

function methodsOf(
  service: ServiceType,
  wallet: Transport,
  verifiedHeight: () => number,
): Partial<ServiceImpl<ServiceType>> {
  const ownHeaders = ({ requestHeader }: HandlerContext) =>
    [...requestHeader].filter(([name]) => name.startsWith('gloam-'));
  const entries = Object.entries(service.methods).map(([name, method]) => {
    async function unary(request: AnyMessage, context: HandlerContext): Promise<AnyMessage> {
      context.responseHeader.set(VERIFIED_HEIGHT, String(verifiedHeight()));
      return (await wallet.unary(service, method, context.signal, undefined, ownHeaders(context), request)).message;
    }
    async function* stream(request: AnyMessage, context: HandlerContext): AsyncGenerator<AnyMessage> {
      const input = createAsyncIterable([request]);
      yield* (await wallet.stream(service, method, context.signal, undefined, ownHeaders(context), input)).message;
    }
    return [name, method.kind === MethodKind.Unary ? unary : stream];
  });
  return Object.fromEntries(entries) as Partial<ServiceImpl<ServiceType>>;
}

export function addRoutes(router: ConnectRouter, wallet: Transport, verifiedHeight: () => number): void {
  for (const service of SERVICES.filter(each => each !== CustodyService)) {
    router.service(service, methodsOf(service, wallet, verifiedHeight));
  }
}
