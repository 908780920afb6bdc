import { decryptPositionMetadata } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import type {
  Position,
  PositionId,
  PositionMetadata,
  PositionState,
  TradingPair,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { positionIdOf } from '../position-id.ts';
import { accountOf, actionsOfKind, notesOfKind, type Portfolio } from './holdings.ts';

export interface OwnedPosition {
  id: PositionId;
  account: number;
  /** The state in the position's NFT. A position that the chain closed stays `OPENED` until its owner closes it too. */
  state: PositionState;
  /** Unknown if the transaction that opened the position is not the wallet's. */
  pair?: TradingPair;
  opening?: { position: Position; height: bigint };
  metadata?: PositionMetadata;
}

/** The positions whose NFTs the wallet holds, most recently opened first. Closing one does not move it in the list. */
export function positionsOf(portfolio: Portfolio): OwnedPosition[] {
  const openings = new Map(
    actionsOfKind('positionOpen', portfolio.transactions).flatMap(({ action, info }, order) =>
      action.position ? [[bytesToHex(positionIdOf(action.position).inner), { action, info, order }] as const] : [],
    ),
  );
  return notesOfKind('position', portfolio)
    .filter(({ record }) => record.heightSpent === 0n)
    .map(held => ({ ...held, opening: openings.get(bytesToHex(held.token.id.inner)) }))
    .sort(
      (a, b) => (b.opening?.order ?? -1) - (a.opening?.order ?? -1) || Number(b.record.position - a.record.position),
    )
    .map(({ record, token: { id, state }, opening }) => ({
      id,
      account: accountOf(record),
      state,
      pair: opening?.action.position?.phi?.pair,
      opening: opening && { position: opening.action.position!, height: opening.info.height },
      metadata: opening && decryptPositionMetadata(portfolio.key, opening.action.encryptedMetadata),
    }));
}
