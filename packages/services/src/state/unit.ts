// The unit in which the user's holdings are valued.
import { assetKey, type Quantity, STAKING_TOKEN, STAKING_TOKEN_ID } from '@gloam/protocol';
import { stakeBehind, valuerOf, type Worth } from '@gloam/protocol/portfolio';
import { numerairesOf } from '@gloam/protocol/registry';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Records } from './records.ts';
import { knownHeight, type OpenWallet } from './wallet.ts';

export interface UnitValuer {
  unit: Metadata;
  /** The units that the user can choose from. */
  units: Metadata[];
  /** Stake is valued as the UM behind it. Undefined for an asset that has never been seen to trade. */
  worthOf(value: Quantity): Worth | undefined;
  /** An amount of the unit. */
  of(amount: bigint): Quantity;
}

const keyOf = ({ penumbraAssetId }: Metadata): string => assetKey(penumbraAssetId);

/** Until the user has `chosen`, it is the first numeraire that UM has a price in, or UM. */
export function unitValuerOf(wallet: OpenWallet, records: Records, chosen?: string): UnitValuer {
  const um = records.assets.metadataOf(STAKING_TOKEN_ID) ?? STAKING_TOKEN;
  const units = [...numerairesOf(records.registry).filter(({ base }) => base !== um.base), um];
  const valuerIn = (unit: Metadata) => valuerOf(records.prices.values(), keyOf(unit), knownHeight(wallet, records));
  const unit = units.find(each => keyOf(each) === chosen) ?? units.find(each => valuerIn(each)(1n, keyOf(um)))!;
  const valuer = valuerIn(unit);
  return {
    unit,
    units,
    worthOf({ amount, assetId, metadata }) {
      const staked = records.stake && metadata && stakeBehind(metadata.base, amount, records.stake);
      return staked ? valuer(staked.worth, keyOf(um)) : valuer(amount, assetKey(assetId));
    },
    of: amount => ({ amount, assetId: unit.penumbraAssetId!, metadata: unit }),
  };
}
