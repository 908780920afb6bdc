// The stored record of each site. It is unsealed, because it is needed while the wallet is locked.
import { GloamError } from '@gloam/protocol';
import * as v from 'valibot';

const FORMAT_VERSION = 2;

const account = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2 ** 32 - 1));
export const GrantSchema = v.object({
  accounts: v.union([
    v.literal('all'),
    v.pipe(
      v.array(account),
      v.nonEmpty(),
      v.transform(all => [...new Set(all)].sort((a, b) => a - b)),
    ),
  ]),
  canSign: v.boolean(),
});

/** By the wallet's id, which is random. */
const Grants = v.record(v.string(), GrantSchema);
/**
 * A block applies to every wallet. A site is on one wallet at a time, and its other grants are kept in case it moves
 * back.
 */
const Site = v.object({ isBlocked: v.boolean(), grants: Grants, walletId: v.optional(v.string()) });
export type Site = v.InferOutput<typeof Site>;
export type Sites = ReadonlyMap<string, Site>;

/** Format 1 has no version, and only maps each origin to this. */
const FirstSite = v.union([
  v.pipe(
    v.literal('blocked'),
    v.transform((): Site => ({ isBlocked: true, grants: {} })),
  ),
  v.pipe(
    Grants,
    v.transform((grants): Site => ({ isBlocked: false, grants })),
  ),
]);

const Entries = v.fallback(v.record(v.string(), v.unknown()), {});
const Versioned = v.object({ format: v.number(), sites: Entries });

const isNewer = (stored: unknown): boolean =>
  v.is(v.object({ format: v.pipe(v.number(), v.gtValue(FORMAT_VERSION)) }), stored);

/** A site whose entry is damaged, or of a newer format, is not connected. */
export function parseSites(stored: unknown): Sites {
  if (isNewer(stored)) return new Map();
  const versioned = v.safeParse(Versioned, stored);
  const [entries, schema] = versioned.success ? [versioned.output.sites, Site] : [v.parse(Entries, stored), FirstSite];
  return new Map(
    Object.entries(entries).flatMap(([origin, entry]) => {
      const { success, output } = v.safeParse(schema, entry);
      return success ? [[origin, output] as const] : [];
    }),
  );
}

/** The value that replaces `stored`. Throws if that is of a newer format. */
export function formatSites(sites: Sites, stored: unknown): unknown {
  if (isNewer(stored)) {
    throw new GloamError(
      'failed_precondition',
      'The list of sites was saved by a newer Gloam. Update Gloam to change it.',
    );
  }
  const kept = [...sites].filter(([, { isBlocked, grants }]) => isBlocked || Object.keys(grants).length > 0);
  return { format: FORMAT_VERSION, sites: Object.fromEntries(kept) };
}
