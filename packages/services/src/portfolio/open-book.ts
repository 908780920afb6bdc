// Everyone's open positions. Every wallet asks for them at the same moments, so the node cannot tell which are the user's.
import { createClient } from '@connectrpc/connect';
import { nodeError } from '@gloam/node';
import { createListeners, positionIdOf } from '@gloam/protocol';
import type { OpenBook } from '@gloam/protocol/portfolio';
import { bytesToHex } from '@noble/hashes/utils.js';
import { DexService } from '@penumbra-zone/protobuf';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { knownHeight, type OpenWallet } from '../state/wallet.ts';

/** Allows for a long list on a slow connection. */
const TIMEOUT_MS = 120_000;

export interface BookReader {
  /** Asks the node if the last attempt is older than `maxAgeMs`. Rejects if that attempt failed. */
  read(wallet: OpenWallet, maxAgeMs: number): Promise<OpenBook>;
  onRead(listener: (book: OpenBook) => void): () => void;
  /** The last book that was read, with no request to the node. */
  last(wallet: OpenWallet): OpenBook | undefined;
}

async function fetchBook(wallet: OpenWallet): Promise<OpenBook> {
  const height = knownHeight(wallet, await wallet.records());
  const positions = new Map<string, Position>();
  const { node } = wallet;
  try {
    const replies = createClient(DexService, node.transport).liquidityPositions({}, { timeoutMs: TIMEOUT_MS });
    for await (const { data } of replies) if (data) positions.set(bytesToHex(positionIdOf(data).inner), data);
  } catch (error) {
    throw nodeError(error, node.url);
  }
  return { height, positions };
}

export function createBookReader(): BookReader {
  let attempt: { chainId: string; book: Promise<OpenBook>; endedAt?: number } | undefined;
  let last: { chainId: string; book: OpenBook } | undefined;
  const reads = createListeners<[book: OpenBook]>();
  return {
    onRead: reads.add,
    read(wallet, maxAgeMs) {
      const { chainId, now } = wallet;
      if (attempt?.chainId !== chainId || now() - (attempt.endedAt ?? now()) > maxAgeMs) {
        const started: typeof attempt = { chainId, book: fetchBook(wallet) };
        attempt = started;
        // A failure is not lost: each caller of `read` gets the same rejected promise.
        void started.book
          .then(book => {
            last = { chainId, book };
            reads.emit(book);
          })
          .catch(() => undefined)
          .finally(() => {
            started.endedAt = now();
          });
      }
      return attempt.book;
    },
    last: ({ chainId }) => (last?.chainId === chainId ? last.book : undefined),
  };
}
