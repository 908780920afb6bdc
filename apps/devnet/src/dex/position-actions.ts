// Opening, closing and withdrawing a position. Each action burns the LP NFT of the previous state and mints that of the
// next, so only the NFT's holder can act. Each handler also rewrites its action in canonical form, which is what the
// chain hashes.
import { assetIdOf, encode, equals } from '@gloam/crypto-wasm';
import { positionDenom, toAmount } from '@gloam/protocol';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { bech32mPositionId, positionIdFromBech32 } from '@penumbra-zone/bech32m/plpid';
import {
  EventPositionOpen,
  EventPositionWithdraw,
  EventQueuePositionClose,
  type PositionClose,
  PositionId,
  type PositionOpen,
  type PositionWithdraw,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { PARAMETERS } from '../state/slots.ts';
import type { ActionHandler } from '../core/handler.ts';
import { balanceCommitmentOf, present, sized } from '../core/fields.ts';
import { ensure, Rejection } from '../core/rejection.ts';
import { commitInClear, type AssetAmount, pairMessage } from '../core/assets.ts';
import type { StateDelta } from '../state/delta.ts';
import { changeBalance } from './balances.ts';
import {
  findPosition,
  isOpen,
  MAX_RESERVE,
  type Position,
  positionMessage,
  positionOf,
  Stage,
  writePosition,
} from './positions.ts';

const MAX_FEE = 5000;
const METADATA_BYTES = 50;

const lpNft = (stage: string, id: Uint8Array, amount: bigint): AssetAmount => ({
  asset: bytesToNumberLE(assetIdOf(positionDenom(stage, { inner: id }))),
  amount,
});

const reservesOf = ({ pair, reserves }: Position, sign: bigint): AssetAmount[] => [
  { asset: pair[0], amount: sign * reserves.r1 },
  { asset: pair[1], amount: sign * reserves.r2 },
];

const summaryOf = ({ id, pair, reserves }: Position): Partial<EventPositionWithdraw & EventPositionOpen> => ({
  positionId: new PositionId({ inner: id }),
  tradingPair: pairMessage(pair),
  reserves1: toAmount(reserves.r1),
  reserves2: toAmount(reserves.r2),
});

function stageText({ stage, sequence }: Position): string {
  if (stage === Stage.OPENED) return 'opened';
  if (stage === Stage.CLOSED) return 'closed';
  return `withdrawn_${sequence}`;
}

/** The bytes of a position id, given as bytes or as bech32m. Throws a `Rejection` if it is malformed. */
export function positionIdBytes({ inner, altBech32m }: PositionId): Uint8Array {
  if (!altBech32m) return sized(inner, 32, 'expected 32-byte id');
  ensure(inner.length === 0, 'AssetId proto has both inner and alt_bech32m fields set');
  try {
    return positionIdFromBech32(altBech32m).inner;
  } catch {
    throw new Rejection('invalid position id');
  }
}

function readId(action: PositionClose | PositionWithdraw): Uint8Array {
  const inner = positionIdBytes(present(action.positionId, 'missing position_id'));
  action.positionId = new PositionId({ inner });
  return inner;
}

function checkNewPosition(position: Position): void {
  const { reserves, phi, pair } = position;
  ensure(
    reserves.r1 <= MAX_RESERVE && reserves.r2 <= MAX_RESERVE,
    `Reserve amounts are out-of-bounds (limit: ${MAX_RESERVE})`,
  );
  ensure(reserves.r1 > 0n || reserves.r2 > 0n, 'initial reserves must provision some amount of either asset');
  ensure(phi.p > 0n && phi.q > 0n, 'trading function coefficients must be nonzero');
  ensure(phi.p <= MAX_RESERVE && phi.q <= MAX_RESERVE, 'trading function coefficients are too large');
  ensure(pair[0] !== pair[1], "cyclical pairs aren't allowed");
  ensure(phi.fee <= MAX_FEE, 'fee cannot be greater than 50% (5000bps)');
  ensure(isOpen(position), 'attempted to open a position with a state besides `Opened`');
}

export function openPosition(state: StateDelta, position: Position): void {
  for (const { asset, amount } of reservesOf(position, 1n)) changeBalance(state, asset, amount);
  writePosition(state, position);
}

export function positionOpenHandler(open: PositionOpen): ActionHandler {
  ensure(
    [0, METADATA_BYTES].includes(open.encryptedMetadata.length),
    `encrypted_metadata must be exactly ${METADATA_BYTES} bytes if present`,
  );
  const position = positionOf(present(open.position, 'missing position'));
  open.position = positionMessage(position);

  return {
    balanceCommitment: commitInClear([lpNft('opened', position.id, 1n), ...reservesOf(position, -1n)]),

    checkStateless: () => checkNewPosition(position),

    checkStateful(state) {
      ensure(PARAMETERS.dexParams.read(state).isEnabled, 'Dex MUST be enabled to open positions.');
      ensure(
        !findPosition(state, position.id),
        `attempted to open a position with ID ${bech32mPositionId({ inner: position.id })}, which already exists`,
      );
    },

    execute(state) {
      openPosition(state, position);
      state.pending.events.push(
        new EventPositionOpen({ ...summaryOf(position), tradingFee: position.phi.fee, position: open.position }),
      );
    },
  };
}

export function positionCloseHandler(close: PositionClose): ActionHandler {
  const id = readId(close);

  return {
    balanceCommitment: commitInClear([lpNft('opened', id, -1n), lpNft('closed', id, 1n)]),

    checkStateful(state) {
      ensure(findPosition(state, id), `could not find position ${bech32mPositionId({ inner: id })} to close`);
    },

    execute(state) {
      // If the chain has already closed the position, this action only exchanges the LP NFT.
      if (!isOpen(findPosition(state, id)!)) return;
      state.pending.events.push(new EventQueuePositionClose({ positionId: close.positionId }));
    },
  };
}

export function positionWithdrawHandler(withdraw: PositionWithdraw): ActionHandler {
  const id = readId(withdraw);
  const claimed = balanceCommitmentOf(present(withdraw.reservesCommitment, 'missing balance_commitment'));
  const { sequence } = withdraw;
  const before = sequence === 0n ? 'closed' : `withdrawn_${sequence - 1n}`;

  return {
    balanceCommitment: commitInClear([lpNft(before, id, -1n), lpNft(`withdrawn_${sequence}`, id, 1n)]).add(claimed),

    checkStateful(state) {
      const name = bech32mPositionId({ inner: id });
      const position = present(findPosition(state, id), `withdrew from unknown position ${name}`);
      const attempt = `attempted to withdraw position ${name} with`;
      if (sequence === 0n) {
        ensure(position.stage === Stage.CLOSED, `${attempt} state ${stageText(position)}, expected Closed`);
      } else {
        const next = position.sequence + 1n;
        ensure(position.stage === Stage.WITHDRAWN, `${attempt} state ${stageText(position)}, expected Withdrawn`);
        ensure(sequence === next, `${attempt} sequence ${sequence}, expected ${next}`);
      }
      const held = commitInClear(reservesOf(position, 1n));
      const [given, expected] = [claimed, held].map(commitment => bytesToHex(encode(commitment)));
      ensure(equals(claimed, held), `reserves commitment ${given} is incorrect, expected ${expected}`);
    },

    execute(state) {
      const position = findPosition(state, id)!;
      state.pending.events.push(new EventPositionWithdraw({ ...summaryOf(position), sequence }));
      for (const { asset, amount } of reservesOf(position, -1n)) changeBalance(state, asset, amount);
      writePosition(state, { ...position, stage: Stage.WITHDRAWN, sequence, reserves: { r1: 0n, r2: 0n } });
    },
  };
}
