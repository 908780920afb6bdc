import { AppService } from '@penumbra-zone/protobuf';
import { TransactionsByHeightRequest } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { callRaw, type CallContext } from './grpc-web.ts';
import { bytesOf, cursorOver, nextField } from './wire.ts';

/** A block's transactions as the node encoded them, because an id is the hash of exactly those bytes. */
export async function fetchTransactions(context: CallContext, blockHeight: bigint): Promise<Uint8Array[]> {
  let found: Uint8Array[] = [];
  const chunks = callRaw(context, {
    service: AppService,
    method: 'TransactionsByHeight',
    request: new TransactionsByHeightRequest({ blockHeight }),
    onMessage(bytes, start, end) {
      found = [];
      const reply = cursorOver(bytes, start, end);
      while (nextField(reply)) {
        if (reply.field === 1) found.push(bytesOf(reply));
      }
    },
  });
  for await (const _size of chunks) {
    // Reading the chunks is what calls `onMessage`.
  }
  return found;
}
