import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { assetKey } from '../../assets.ts';
import { displayName } from '../../display-text.ts';
import { namingFlows } from '../actions/flows.ts';
import { flowsOf } from '../actions/index.ts';
import { quoted } from '../actions/words.ts';
import type { Case, Warning } from './case.ts';

/** The assets that an action may name though the wallet has never held them. The action makes them public. */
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

/** In the bundled registry, or minted or given units by the chain itself. Anyone can bring any other over IBC. */
const isListed = ({ symbol, denomUnits, base }: Metadata): boolean =>
  symbol !== '' || denomUnits.length > 1 || /^proposal_\d+_[a-z_]+$/.test(base);

/** Cyrillic and Greek letters, digits and signs, and beneath each the Latin letter that it passes for. */
const TWINS = 'авсԁеһніјкморԛѕтսхуԝαβεηικμνορτυχζ015$|l';
const LATIN = 'abcdehhijkmopqstuxywabehikmnoptyxzoissii';

/** What is left of a name at a glance. */
const skeleton = (name: string): string =>
  Array.from(name.toLowerCase().normalize('NFKD').toLowerCase(), letter => LATIN[TWINS.indexOf(letter)] ?? letter)
    .join('')
    .replace(/[^a-z\d]/g, '');

/** The listed asset that a denomination could be taken for: "transfer/channel-9/uusdc" for USDC, or "UМ" for UM. */
function imitated({ base }: Metadata, catalog: readonly Metadata[]): Metadata | undefined {
  const lastPart = (denom: string) => denom.slice(denom.lastIndexOf('/') + 1);
  const forms = [lastPart(base), ...lastPart(base).split(/[\s._-]/)].map(skeleton).filter(Boolean);
  const looks = new Set(forms.flatMap(form => [form, form.replace(/^[uaw]/, '')]).filter(Boolean));
  const listed = catalog.filter(isListed);
  const by = (name: 'symbol' | 'display' | 'base') => listed.find(each => looks.has(skeleton(lastPart(each[name]))));
  return by('symbol') ?? by('display') ?? by('base');
}

export function assetWarnings({ plan, review, context, catalog }: Case): Warning[] {
  const flows = plan.actions.flatMap(each =>
    ['spend', 'output'].includes(each.action.case ?? '') ? [] : flowsOf(each),
  );
  const metadataOf = namingFlows(context.metadataOf, flows);
  const assets = [
    ...[...review.changes, ...review.recipients].map(({ value }) => value.assetId),
    ...plan.actions.flatMap(tradedBy),
  ];
  return [...new Map(assets.map(id => [assetKey(id), id])).values()].flatMap((assetId): Warning[] => {
    const metadata = metadataOf(assetId);
    if (metadata && isListed(metadata)) return [];
    const name = metadata ? quoted(metadata.base) : bech32mAssetId(assetId);
    const model = metadata && imitated(metadata, catalog);
    if (model) {
      const real = displayName(model.symbol || model.display);
      return [{ kind: 'imitation', text: `The asset ${name} is not ${real}, though its name is like it.` }];
    }
    const text = `Gloam does not know the asset ${name}. It may be worthless, and its amounts are in base units.`;
    return [{ kind: 'unknown asset', text }];
  });
}
