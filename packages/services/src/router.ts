// The RPC edge: which methods a caller gets, the grant and the lock in front of them, and the one place where errors are mapped.
import {
  type AnyMessage,
  type MethodInfo,
  MethodKind,
  type PartialMessage,
  type ServiceType,
} from '@bufbuild/protobuf';
import {
  Code,
  ConnectError,
  type ConnectRouter,
  createRouterTransport,
  type HandlerContext,
  type ServiceImpl,
  type Transport,
} from '@connectrpc/connect';
import { codeFromString } from '@connectrpc/connect/protocol-connect';
import { GloamError, logError } from '@gloam/protocol';
import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import { InDoubt } from './transactions/in-doubt.ts';
import { whileUnlocked } from './lock.ts';
import { broadcastTransaction } from './view/broadcast.ts';
import { witnessAndBuild } from './view/build.ts';
import type { Call, Host } from './host.ts';
import type { WalletCall } from './state/call.ts';
import { authorize, authorizeAndBuild } from './custody/authorize.ts';
import {
  authorizeValidatorDefinition,
  authorizeValidatorVote,
  confirmAddress,
  exportFullViewingKey,
} from './custody/questions.ts';
import { admit, type Rule, ruleOf } from './grants/rules.ts';
import { NODE_SERVICES, proxyTo } from './proxy/proxy.ts';
import { viewMethods } from './view/index.ts';
import type { OpenWallet } from './state/wallet.ts';

/** Every service that the wallet offers. */
export const SERVICES: readonly ServiceType[] = [ViewService, CustodyService, ...NODE_SERVICES];

const custodyMethods = {
  authorize,
  authorizeValidatorDefinition,
  authorizeValidatorVote,
  confirmAddress,
  exportFullViewingKey,
} satisfies Record<keyof typeof CustodyService.methods, unknown>;

const outlastingLock = { authorizeAndBuild, witnessAndBuild, broadcastTransaction };

type Output = PartialMessage<AnyMessage>;
type Method<Context> = (request: never, call: Context) => unknown;
/** Unary methods are treated as streams of one, so that each rule below is written once. */
type Handler<Context> = (request: AnyMessage, call: Context) => AsyncGenerator<Output>;

/** Only error messages that were written for a site reach it. Any other could contain a URL or a setting. */
function toSiteError(error: unknown): ConnectError {
  if (error instanceof ConnectError) return error;
  if (error instanceof GloamError) return new ConnectError(error.message, codeFromString(error.code));
  if (error instanceof DOMException && error.name === 'AbortError') return ConnectError.from(error, Code.Canceled);
  logError('A service call met an unexpected error', error);
  return new ConnectError('Gloam met an unexpected error.', Code.Internal);
}

const asHandler = <Context>(method: Method<Context>, { kind }: MethodInfo): Handler<Context> =>
  async function* (request, call) {
    const reply = method(request as never, call);
    if (kind === MethodKind.Unary) yield (await reply) as Output;
    else yield* reply as AsyncIterable<Output>;
  };

/**
 * Passes a method only the part of the wallet that the caller's grant covers, and ends the call if that grant changes.
 */
const underGrant = (rule: Rule, handler: Handler<Call>): Handler<Omit<Call, 'wallet'>> =>
  async function* (request, call) {
    const { host, origin } = call;
    const changed = new AbortController();
    const stop = host.onGrantChange(origin, reason => changed.abort(reason));
    const signal = AbortSignal.any([call.signal, changed.signal]);
    let last: { whole: OpenWallet; granted: OpenWallet } | undefined;
    async function wallet(options?: { evenIfLocked?: boolean }): Promise<OpenWallet> {
      const whole = await host.wallet(origin, options);
      if (last?.whole !== whole)
        last = { whole, granted: admit(rule, request, await host.grantOf(origin, whole), whole) };
      signal.throwIfAborted();
      return last.granted;
    }
    try {
      for await (const output of handler(request, { ...call, wallet, signal })) {
        signal.throwIfAborted();
        yield output;
      }
    } catch (error) {
      throw changed.signal.aborted && !(error instanceof InDoubt) ? changed.signal.reason : error;
    } finally {
      stop();
    }
  };

function serve(router: ConnectRouter, service: ServiceType, caller: Pick<Call, 'host' | 'origin'>): void {
  const implementation = Object.entries(service.methods).map(([name, info]) => {
    const granted = underGrant(ruleOf(service, name), handlerOf(service, name, info));
    async function* stream(request: AnyMessage, { signal, requestHeader }: HandlerContext): AsyncGenerator<Output> {
      try {
        yield* granted(request, { ...caller, signal, header: requestHeader });
      } catch (error) {
        throw toSiteError(error);
      }
    }
    async function unary(request: AnyMessage, context: HandlerContext): Promise<Output | undefined> {
      for await (const output of stream(request, context)) return output;
    }
    return [name, info.kind === MethodKind.Unary ? unary : stream];
  });
  router.service(service, Object.fromEntries(implementation) as Partial<ServiceImpl<ServiceType>>);
}

function handlerOf(service: ServiceType, name: string, info: MethodInfo): Handler<Call> {
  // These handle the lock themselves: a request for approval waits for the password, and a transaction that was signed
  // before the lock can still be built and sent.
  if (service === CustodyService) return asHandler<Call>(custodyMethods[name as keyof typeof custodyMethods], info);
  if (service === ViewService && name in outlastingLock) {
    return asHandler<Call>(outlastingLock[name as keyof typeof outlastingLock], info);
  }
  const method = service === ViewService ? viewMethods[name as keyof typeof viewMethods] : proxyTo(service, info);
  const handler = asHandler<WalletCall>(method, info);
  return async function* (request, call) {
    // Only planning prompts for the password, since it follows a click. A read may be just a page polling.
    if (info === ViewService.methods.transactionPlanner) await call.host.offerUnlock(call.origin, call.signal);
    yield* whileUnlocked(call, open => handler(request, open));
  };
}

/** The wallet's services for one caller, whose origin the host has already checked. */
export const createServices = (host: Host, origin: string): Transport =>
  createRouterTransport(router => SERVICES.forEach(service => serve(router, service, { host, origin })), {
    router: { grpc: false, grpcWeb: false },
  });
