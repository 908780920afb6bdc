// Summarizes the closing and withdrawal of positions and auctions. These actions carry only an id, so the details come
// from the node.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { AuctionId } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { PositionId } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type Quantity, unitOf } from '../../assets.ts';
import { logFailure } from '../../log.ts';
import { heldBy, termsOf } from '../../trade/auction.ts';
import { orderOf, priceOf } from '../../trade/order.ts';
import { formatPrice, type Pair, pairKey, pairName } from '../../trade/pair.ts';
import { counted, list, netOf } from '../../values.ts';
import type { PlanContext } from '../state.ts';
import type { GistPart } from './parts.ts';

interface Exit {
  verb: 'Close' | 'End' | 'Collect';
  noun: 'position' | 'auction';
  /** Absent if the lookup failed or found nothing. */
  found?: { pair: Pair; price: string; holds?: Quantity[] };
}

async function positionExit(id: PositionId, verb: Exit['verb'], { chain, metadataOf }: PlanContext): Promise<Exit> {
  const position = await chain.position(id).catch(logFailure('Could not look up a position for a review'));
  const order = position && orderOf(position, metadataOf);
  const found = order && {
    pair: order.pair,
    price: formatPrice(priceOf(order), order.pair),
    holds: [order.base, order.quote],
  };
  return { verb, noun: 'position', found };
}

async function auctionExit(id: AuctionId, verb: Exit['verb'], context: PlanContext): Promise<Exit> {
  const auction = await context.chain.auction(id).catch(logFailure('Could not look up an auction for a review'));
  if (!auction?.description) return { verb, noun: 'auction' };
  const { pair, first, last } = termsOf(auction.description, context.metadataOf);
  const { currentPosition } = auction.state ?? {};
  const position =
    currentPosition &&
    (await context.chain
      .position(currentPosition)
      .catch(logFailure("Could not look up an auction's position for a review")));
  const holds =
    currentPosition && !position ? undefined : heldBy(auction, position ? [position] : [], context.metadataOf);
  return {
    verb,
    noun: 'auction',
    found: { pair, price: `${formatPrice(first, pair)} to ${formatPrice(last, pair)}`, holds },
  };
}

/** A position or auction that the plan both closes and withdraws is listed once, as "Collect". */
function exitsIn({ actions }: TransactionPlan, context: PlanContext): Promise<Exit[]> {
  const exits = new Map<string, () => Promise<Exit>>();
  const addExit = (id: { inner: Uint8Array }, isCollected: boolean, read: () => Promise<Exit>): void => {
    if (isCollected || !exits.has(bytesToHex(id.inner))) exits.set(bytesToHex(id.inner), read);
  };
  for (const { action } of actions) {
    const { case: kind, value } = action;
    const isCollected = kind === 'positionWithdraw' || kind === 'actionDutchAuctionWithdraw';
    if (kind === 'positionClose' || kind === 'positionWithdraw') {
      addExit(value.positionId!, isCollected, () =>
        positionExit(value.positionId!, isCollected ? 'Collect' : 'Close', context),
      );
    } else if (kind === 'actionDutchAuctionEnd' || kind === 'actionDutchAuctionWithdraw') {
      addExit(value.auctionId!, isCollected, () =>
        auctionExit(value.auctionId!, isCollected ? 'Collect' : 'End', context),
      );
    }
  }
  return Promise.all(Array.from(exits.values(), read => read()));
}

export async function exitsGist(plan: TransactionPlan, context: PlanContext): Promise<GistPart> {
  const exits = await exitsIn(plan, context);
  const groups = new Map<string, Exit[]>();
  for (const exit of exits) {
    const key = [exit.verb, exit.noun, exit.found && pairKey(exit.found.pair)].join();
    groups.set(key, [...(groups.get(key) ?? []), exit]);
  }
  const titled = Array.from(groups.values(), group => {
    const { verb, noun, found } = group[0]!;
    return { group, title: `${verb} ${counted(group.length, noun)}${found ? ` in ${pairName(found.pair)}` : ''}` };
  });

  const closed = exits.filter(({ verb }) => verb !== 'Collect');
  const held = closed.every(({ found }) => found?.holds)
    ? `${list(netOf(closed.flatMap(({ found }) => found!.holds!)))}, as of now`
    : 'The node did not say';
  return {
    lines: titled.map(({ title }) => title),
    facts: closed.length > 0 ? [['To collect afterwards', held]] : [],
    tables: titled
      .filter(({ group }) => exits.length > 1 && group[0]!.found)
      .map(({ group, title }) => ({
        title,
        columns: [`Price, ${unitOf(group[0]!.found!.pair.quote).name}`, 'Holds'],
        rows: group.map(({ found }) => [found!.price, found!.holds ? list(found!.holds) : 'Not known']),
      })),
  };
}
