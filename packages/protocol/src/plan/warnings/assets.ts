import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { assetKey, isUnnamed } from '../../assets.ts';
import { displayName } from '../../display-text.ts';
import type { AssetCatalog } from '../../registry/catalog.ts';
import { expiredChannelOf } from '../../registry/channels.ts';
import { withFlowDenoms } from '../actions/flows.ts';
import { flowsOf } from '../actions/index.ts';
import { nameOf, quoted } from '../actions/words.ts';
import type { WarningContext, Warning } from './context.ts';

/** The assets that an action may refer to even if the wallet has never held them. The action makes them public. */
export function tradedBy({ action }: ActionPlan): AssetId[] {
  const given = (...ids: (AssetId | undefined)[]) => ids.filter(id => id !== undefined);
  const both = (pair?: { asset1?: AssetId; asset2?: AssetId }) => given(pair?.asset1, pair?.asset2);
  switch (action.case) {
    case 'swap':
      return both(action.value.swapPlaintext?.tradingPair);
    case 'positionOpen':
    case 'positionOpenPlan':
      return both(action.value.position?.phi?.pair);
    case 'positionWithdraw':
      return both(action.value.pair);
    case 'actionDutchAuctionSchedule':
      return given(action.value.description?.outputId);
    case 'actionDutchAuctionWithdraw':
      return given(action.value.reservesOutput?.assetId);
    default:
      return [];
  }
}

/**
 * Whether the registry lists the asset, or the chain itself mints it or defines its units. A name that the user gave it
 * does not count.
 */
const isListed = (metadata: Metadata, { labelled }: AssetCatalog): boolean =>
  !isUnnamed(metadata) && !labelled.has(assetKey(metadata.penumbraAssetId));

/**
 * Confusable Cyrillic and Greek letters, digits and signs. `LATIN` has the letter that each resembles at the same
 * index.
 */
const CONFUSABLES = 'авсԁеһніјкморԛѕтսхуԝαβεηικμνορτυχζ015$|l';
const LATIN = 'abcdehhijkmopqstuxywabehikmnoptyxzoissii';

/** Reduces a name to a form in which names that look alike are equal. */
const skeleton = (name: string): string =>
  Array.from(name.toLowerCase().normalize('NFKD').toLowerCase(), letter => LATIN[CONFUSABLES.indexOf(letter)] ?? letter)
    .join('')
    .replace(/[^a-z\d]/g, '');

/** The listed asset that a denomination could be taken for: "transfer/channel-9/uusdc" for USDC, or "UМ" for UM. */
function imitated({ base }: Metadata, catalog: AssetCatalog): Metadata | undefined {
  const lastPart = (denom: string) => denom.slice(denom.lastIndexOf('/') + 1);
  const forms = [lastPart(base), ...lastPart(base).split(/[\s._-]/)].map(skeleton).filter(Boolean);
  const looks = new Set(forms.flatMap(form => [form, form.replace(/^[uaw]/, '')]).filter(Boolean));
  const listed = catalog.all.filter(each => isListed(each, catalog));
  const by = (name: 'symbol' | 'display' | 'base') => listed.find(each => looks.has(skeleton(lastPart(each[name]))));
  return by('symbol') ?? by('display') ?? by('base');
}

export function assetWarnings({ plan, review, context, catalog }: WarningContext): Warning[] {
  const flows = plan.actions.flatMap(each =>
    ['spend', 'output'].includes(each.action.case ?? '') ? [] : flowsOf(each),
  );
  const metadataOf = withFlowDenoms(context.metadataOf, flows);
  const assets = [
    ...[...review.changes, ...review.recipients].map(({ value }) => value.assetId),
    ...plan.actions.flatMap(tradedBy),
  ];
  const leaving = new Set(review.changes.flatMap(({ value }) => (value.amount < 0n ? assetKey(value.assetId) : [])));
  const swapped = plan.actions
    .filter(({ action }) => action.case === 'swap')
    .flatMap(tradedBy)
    .map(assetKey);
  const bought = new Set(swapped.filter(key => !leaving.has(key)));
  return [...new Map(assets.map(id => [assetKey(id), id])).values()].flatMap((assetId): Warning[] => {
    const metadata = metadataOf(assetId);
    if (metadata && isListed(metadata, catalog)) {
      const closed = bought.has(assetKey(assetId)) && expiredChannelOf(metadata.base, context.channels);
      if (!closed) return [];
      const text = `${nameOf({ assetId }, context)} came through a channel that has expired, so it cannot go back to ${closed.name}.`;
      return [{ kind: 'channel', text }];
    }
    const name = metadata ? quoted(metadata.base) : bech32mAssetId(assetId);
    const original = metadata && imitated(metadata, catalog);
    if (original) {
      const real = displayName(original.symbol || original.display);
      return [{ kind: 'imitation', text: `The asset ${name} is not ${real}, though its name is like it.` }];
    }
    const units = isUnnamed(metadata) ? 'its amounts are in base units' : 'its name and decimals here are your own';
    const text = `Gloam does not know the asset ${name}. It may be worthless, and ${units}.`;
    return [{ kind: 'unknown asset', text }];
  });
}
