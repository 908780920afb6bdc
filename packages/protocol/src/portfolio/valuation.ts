import type { Metadata, ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { fromAmount } from '../amount.ts';
import { STAKING_TOKEN } from '../assets.ts';

interface Holding {
  asset: Metadata;
  amount: bigint;
  view: ValueView;
}

export interface Valuation {
  numeraire: Metadata;
  /** In the numeraire's base units. Undefined when the chain has no recent price. */
  worthOf: (holding: Holding) => bigint | undefined;
}

const equivalentsOf = ({ view: { valueView } }: Holding) =>
  valueView.case === 'knownAssetId' ? valueView.value.equivalentValues : [];

function worthIn(numeraire: Metadata, holding: Holding): bigint | undefined {
  if (holding.asset.base === numeraire.base) return holding.amount;
  const equivalent = equivalentsOf(holding).find(each => each.numeraire?.base === numeraire.base);
  return equivalent?.equivalentAmount && fromAmount(equivalent.equivalentAmount);
}

/** Values everything in one asset: the one that UM is priced in, or UM itself if it has no price. */
export function valuationOf(holdings: Holding[]): Valuation {
  const isUm = ({ asset }: Holding): boolean => asset.base === STAKING_TOKEN.base;
  // The largest balance gives the rate with the least rounding.
  const [um] = holdings.filter(isUm).sort((a, b) => Number(b.amount - a.amount));
  const priced = um ? [um] : holdings;
  const numeraire = priced.flatMap(equivalentsOf)[0]?.numeraire ?? STAKING_TOKEN;
  const umWorth = um && worthIn(numeraire, um);
  return {
    numeraire,
    worthOf(holding) {
      const [direct, inUm] = [worthIn(numeraire, holding), worthIn(STAKING_TOKEN, holding)];
      if (direct !== undefined || inUm === undefined || umWorth === undefined || !um?.amount) return direct;
      return (inUm * umWorth) / um.amount;
    },
  };
}
