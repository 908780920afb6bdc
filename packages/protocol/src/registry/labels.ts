import { assetKey, isUnnamed } from '../assets.ts';
import { displayName } from '../display-text.ts';
import { GloamError } from '../errors.ts';
import { wholeNumberIn } from '../typed-text.ts';
import type { AssetCatalog, AssetLabel } from './catalog.ts';
import { MAX_DECIMALS } from './registry.ts';

const MAX_SYMBOL_LENGTH = 20;

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

/**
 * Parses the user's name for the asset `id`. It must differ from every other asset's name, or one asset could be paid
 * in place of the other.
 */
export function parseAssetName(
  id: string,
  typed: { symbol: string; decimals: string },
  { all, labelled }: AssetCatalog,
): Required<AssetLabel>['name'] {
  const own = all.find(({ penumbraAssetId }) => assetKey(penumbraAssetId) === id);
  if (!isUnnamed(own) && !labelled.has(id)) throw refuse('Gloam already knows this asset, and keeps its name.');

  const symbol = displayName(typed.symbol.slice(0, 200).normalize('NFKC')).trim();
  // An amount can be typed with its unit, so a name must not look like more digits or an exponent.
  if (!/^\p{Letter}[\p{Letter}\p{Mark}\d._-]*$/u.test(symbol) || /^e[-+]?\d/i.test(symbol)) {
    throw refuse('A name is one word that starts with a letter, such as FOO or FOO.inj.');
  }
  if ([...symbol].length > MAX_SYMBOL_LENGTH) throw refuse(`A name has at most ${MAX_SYMBOL_LENGTH} characters.`);
  if (all.some(other => other !== own && (other.symbol || other.display).toLowerCase() === symbol.toLowerCase())) {
    throw refuse(`Another asset is called ${symbol}. Choose a name that tells them apart.`);
  }
  const decimals = wholeNumberIn(typed.decimals);
  if (decimals === undefined || decimals > MAX_DECIMALS) {
    throw refuse(`The decimals are a whole number from 0 to ${MAX_DECIMALS}. Most assets have 6 or 18.`);
  }
  return { symbol, decimals };
}
