// The services from which a wallet syncs.
import { Code, ConnectError, type ServiceImpl } from '@connectrpc/connect';
import type { CompactBlockService, SctService } from '@penumbra-zone/protobuf';
import type { StateFilter } from '../lies.ts';
import type { Node } from '../node.ts';
import { anchorAt, epochAt } from '../state/slots.ts';
import { servedState } from './state.ts';

export const compactBlockService = (node: Node, filter: StateFilter): ServiceImpl<typeof CompactBlockService> => ({
  compactBlock({ height }) {
    const block = node.chain.blocks[Number(height)];
    if (!block) throw new ConnectError(`compact block ${height} not found`, Code.NotFound);
    return { compactBlock: filter.compactBlock(block.compact) };
  },

  async *compactBlockRange({ startHeight, endHeight, keepAlive }, { signal }) {
    const tip = node.faults.visibleHeight();
    const end = endHeight === 0n || endHeight > tip ? tip : endHeight;
    // The real node ends a stream that would skip a block, without an error. With `keepAlive`, it ignores `endHeight`.
    if (startHeight > end + 1n) return;
    for (let height = startHeight; keepAlive || height <= end; height++) {
      while (height > node.faults.visibleHeight()) await node.nextBlock(signal);
      yield { compactBlock: filter.compactBlock(node.chain.blocks[Number(height)]!.compact) };
    }
  },
});

export function sctService({ chain, faults }: Node, filter: StateFilter): ServiceImpl<typeof SctService> {
  const state = servedState(chain.state, filter);
  return {
    anchorByHeight: ({ height }) => (height > faults.visibleHeight() ? {} : { anchor: anchorAt(height).find(state) }),

    epochByHeight({ height }) {
      const epoch = epochAt(height).find(state);
      if (!epoch) throw new ConnectError('could not get epoch for height: missing epoch for height', Code.Unknown);
      return { epoch };
    },

    timestampByHeight({ height }) {
      const timestamp = chain.blocks[Number(height)]?.sealed?.header.time;
      if (timestamp) return { timestamp };
      throw new ConnectError(
        `could not get timestamp for height ${height}: Missing block_timestamp for height ${height}`,
        Code.Unknown,
      );
    },

    sctFrontier({ withProof }) {
      // The real node fails to parse its own stored anchor here. Fail too, so that no client relies on this option.
      if (withProof) throw new ConnectError('failed to parse anchor', Code.Internal);
      const height = chain.height();
      return { height, anchor: anchorAt(height).read(state), compactFrontier: chain.frontier() };
    },
  };
}
