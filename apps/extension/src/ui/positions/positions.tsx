import { fromAmount } from '@gloam/protocol/amount';
import { formatValue, quantityOf, unitOf } from '@gloam/protocol/assets';
import { positionIdOf } from '@gloam/protocol/position-id';
import { percent } from '@gloam/protocol/rounding';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import { DexService } from '@penumbra-zone/protobuf';
import {
  type Position,
  type PositionId,
  PositionState_PositionStateEnum as State,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { ReactNode } from 'react';
import { Fact, Facts } from '../components/list.tsx';
import { Badge } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { useAccountName } from '../data/accounts.ts';
import { type Assets, showRoughly } from '../data/assets.ts';
import { unnamedAsset } from '../data/holdings.ts';
import { serviceClient, view } from '../services.ts';
import { ActionButton } from '../transact/action-button.tsx';
import { planned } from '../transact/use-transact.ts';

export interface OwnPosition {
  id: PositionId;
  account: number;
  /** Whether its owner has closed it. One that filled can close by itself first. */
  isClosed: boolean;
  position: Position;
}

type Owned = Omit<OwnPosition, 'position'>;

const dex = serviceClient(DexService);
const byId = (replies: { data?: Position }[]) =>
  replies.map(({ data }) => [bech32mPositionId(positionIdOf(data!)), data!] as const);

const readInState = (state: State, signal: AbortSignal): Promise<Owned[]> =>
  Array.fromAsync(view.ownedPositionIds({ positionState: { state } }, { signal }), ({ positionId, subaccount }) => ({
    id: positionId!,
    account: subaccount?.account ?? 0,
    isClosed: state === State.CLOSED,
  }));

/** Everyone's, so that the node cannot tell which are the wallet's. */
export const readOpenPositions = async (signal: AbortSignal): Promise<Map<string, Position>> =>
  new Map(byId(await Array.fromAsync(dex.liquidityPositions({ includeClosed: false }, { signal }))));

/** Those that still hold something, or may. One that is not `open` is asked for by name, or else only counted. */
export async function readPositions(
  open: ReadonlyMap<string, Position>,
  mayName: boolean,
  signal: AbortSignal,
): Promise<{ found: OwnPosition[]; unseen: number }> {
  const owned = (await Promise.all([readInState(State.OPENED, signal), readInState(State.CLOSED, signal)])).flat();
  const positionId = mayName ? owned.map(({ id }) => id) : [];
  const named = new Map(
    positionId.length > 0 ? byId(await Array.fromAsync(dex.liquidityPositionsById({ positionId }, { signal }))) : [],
  );
  const found = owned.flatMap(own => {
    const position = (mayName || own.isClosed ? named : open).get(bech32mPositionId(own.id));
    return position ? { ...own, position } : [];
  });
  return { found, unseen: mayName ? 0 : owned.length - found.length };
}

export function PositionCard({ own, assets }: { own: OwnPosition; assets: Assets }): ReactNode {
  const { id: positionId, account, isClosed, position } = own;
  const { phi, reserves, state } = position;
  const one = quantityOf(fromAmount(reserves?.r1), phi!.pair!.asset1!, assets.metadataOf);
  const other = quantityOf(fromAmount(reserves?.r2), phi!.pair!.asset2!, assets.metadataOf);
  const price = (10n ** BigInt(unitOf(one).exponent) * fromAmount(phi?.component?.p)) / fromAmount(phi?.component?.q);
  const isTrading = state?.state === State.OPENED;
  const badge = (
    <Badge tone={isTrading ? 'good' : undefined}>{isTrading ? 'Open' : isClosed ? 'Closed' : 'Stopped'}</Badge>
  );
  const request = isClosed
    ? { positionWithdraws: [{ positionId, reserves, tradingPair: phi?.pair }] }
    : { positionCloses: [{ positionId }] };
  const verb = isClosed ? 'Withdraw' : 'Close';
  return (
    <Card title={`Position in ${unitOf(one).name} and ${unitOf(other).name}`} tools={badge}>
      <Facts>
        <Fact name="Holds">
          <p className="amount">{formatValue(one)}</p>
          <p className="amount">{formatValue(other)}</p>
        </Fact>
        <Fact name="Price">
          1 {unitOf(one).label} ≈ {showRoughly(price, other.metadata ?? unnamedAsset(other.assetId))}
        </Fact>
        <Fact name="Fee">{percent(BigInt(phi?.component?.fee ?? 0), 10_000n)}</Fact>
        <Fact name="In">{useAccountName()(account)}</Fact>
        <Fact name="Id">{bech32mPositionId(positionId).slice(0, 14)}…</Fact>
      </Facts>
      {!isClosed && <p className="muted small">Close it first. From the next block you can withdraw what it holds.</p>}
      <ActionButton label={verb} title={`${verb} a position`} plan={() => planned(account, request)} />
    </Card>
  );
}
