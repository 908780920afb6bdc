import type { MethodInfo, MethodKind, PartialMessage } from '@bufbuild/protobuf';
import type { ViewService } from '@penumbra-zone/protobuf';
import type { WalletCall } from '../state/call.ts';

type Reply<Kind, Output> = Kind extends MethodKind.Unary ? Output | Promise<Output> : AsyncIterable<Output>;

type Method<Info extends MethodInfo> =
  Info extends MethodInfo<infer Input, infer Output>
    ? (request: Input, call: WalletCall) => Reply<Info['kind'], PartialMessage<Output>>
    : never;

/** The methods of ViewService, each taking the wallet in place of Connect's context. */
export type View = { [Name in keyof typeof ViewService.methods]: Method<(typeof ViewService.methods)[Name]> };
