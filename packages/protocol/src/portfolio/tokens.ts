// Parses the base denominations of the tokens that the protocol mints (`penumbra-sdk-asset`, registry.rs).
import { auctionIdFromBech32 } from '@penumbra-zone/bech32m/pauctid';
import { bech32mIdentityKey, identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { positionIdFromBech32 } from '@penumbra-zone/bech32m/plpid';
import { AuctionId } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import {
  PositionId,
  PositionState,
  PositionState_PositionStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';

export type Token =
  | { kind: 'delegation'; validator: IdentityKey }
  | { kind: 'unbonding'; validator: IdentityKey; startHeight: bigint }
  | { kind: 'position'; id: PositionId; state: PositionState }
  | { kind: 'auction'; id: AuctionId; sequence: bigint };

const identity = (text: string): IdentityKey => new IdentityKey(identityKeyFromBech32m(text));

const position = (text: string, state: State, sequence = '0'): Token => ({
  kind: 'position',
  id: new PositionId(positionIdFromBech32(text)),
  state: new PositionState({ state, sequence: BigInt(sequence) }),
});

const FORMS: [RegExp, (...parts: string[]) => Token][] = [
  [/^udelegation_(\w+)$/, key => ({ kind: 'delegation', validator: identity(key) })],
  [
    /^uunbonding_start_at_(\d{1,19})_(\w+)$/,
    (start, key) => ({ kind: 'unbonding', validator: identity(key), startHeight: BigInt(start) }),
  ],
  [/^lpnft_opened_(\w+)$/, id => position(id, State.OPENED)],
  [/^lpnft_closed_(\w+)$/, id => position(id, State.CLOSED)],
  [/^lpnft_withdrawn_(\d{1,19})_(\w+)$/, (sequence, id) => position(id, State.WITHDRAWN, sequence)],
  [
    /^auctionnft_(\d{1,19})_(\w+)$/,
    (sequence, id) => ({ kind: 'auction', id: new AuctionId(auctionIdFromBech32(id)), sequence: BigInt(sequence) }),
  ],
];

export function tokenOf(base = ''): Token | undefined {
  for (const [pattern, read] of FORMS) {
    const parts = pattern.exec(base);
    try {
      if (parts) return read(...parts.slice(1));
    } catch {
      // A genesis can allocate any denomination, also one whose id is malformed.
      return undefined;
    }
  }
  return undefined;
}

export const delegationDenom = (validator: IdentityKey): string => `udelegation_${bech32mIdentityKey(validator)}`;
