// The registry in use: the bundled one, or a signed one that has replaced it.
import { GloamError } from '@gloam/protocol';
import {
  type AssetLabel,
  BUNDLED_REGISTRY,
  checkRegistrySize,
  compareVersions,
  readSignedRegistry,
  Registry,
  registryPaths,
  type RegistrySource,
  updateOf,
} from '@gloam/protocol/registry';
import { concatBytes } from '@noble/hashes/utils.js';
import { Mutex } from 'async-mutex';
import * as v from 'valibot';

/** All of this is public, so it is stored unsealed. */
const Stored = v.object({
  current: v.optional(Registry),
  /** A signed update that waits for the user's consent, as it was published. */
  pending: v.optional(Registry),
  /** When a download was last tried, in milliseconds since 1970. */
  checkedAt: v.optional(v.number()),
});
type Stored = v.InferOutput<typeof Stored>;

export type UpdateOutcome = 'updated' | 'current' | 'needs-consent';

export interface RegistryKeeper {
  /** Returns the same object until the registry is updated. Only mainnet has one. */
  of(chainId: string): Promise<Registry | undefined>;
  /** The update that waits for consent, if one does. */
  pending(labels: readonly AssetLabel[]): Promise<{ version: string; risks: string[] } | undefined>;
  /** Takes the registry and its signature, in either order. */
  updateFrom(files: Uint8Array[], labels: readonly AssetLabel[]): Promise<UpdateOutcome>;
  /** Call these two only if the user has agreed to downloads. */
  download(labels: readonly AssetLabel[]): Promise<UpdateOutcome>;
  downloadIfDue(labels: readonly AssetLabel[]): Promise<void>;
  /** Accepts or rejects the pending update of that version. */
  decide(version: string, accepts: boolean, labels: readonly AssetLabel[]): Promise<void>;
}

interface Options {
  read: () => Promise<unknown>;
  write: (stored: Stored) => Promise<void>;
  source: RegistrySource;
  now: () => number;
}

const DAY_MS = 86_400_000;
/** Allows for half a megabyte on a very slow connection. */
const DOWNLOAD_TIMEOUT_MS = 120_000;

async function fetchFile(url: string): Promise<Uint8Array> {
  const failed = (why: string, cause?: unknown) =>
    new GloamError('unavailable', `${new URL(url).host} ${why}. Try again later, or update from a file.`, { cause });
  const chunks: Uint8Array[] = [];
  try {
    const signal = AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS);
    const response = await fetch(url, {
      credentials: 'omit',
      redirect: 'manual',
      referrerPolicy: 'no-referrer',
      cache: 'no-store',
      signal,
    });
    if (!response.ok || !response.body)
      throw failed(response.status >= 400 ? `answered with HTTP ${response.status}` : 'redirects elsewhere');
    let size = 0;
    for await (const chunk of response.body) {
      size += chunk.length;
      checkRegistrySize(size);
      chunks.push(chunk);
    }
  } catch (cause) {
    throw cause instanceof GloamError ? cause : failed('cannot be reached', cause);
  }
  return concatBytes(...chunks);
}

export function createRegistryKeeper({ read, write, source, now }: Options): RegistryKeeper {
  const { chainId } = BUNDLED_REGISTRY;
  const mutex = new Mutex();
  let cached: Stored | undefined;

  async function stored(): Promise<Stored> {
    if (cached) return cached;
    // A stored registry that is damaged, or older than the bundled one after an update of Gloam, is ignored.
    const found = await read();
    const { current, pending, checkedAt } = v.is(Stored, found) ? found : ({} as Stored);
    const isUsable = (registry?: Registry) =>
      registry && compareVersions(registry.version, BUNDLED_REGISTRY.version) >= 0;
    cached ??= {
      current: isUsable(current) ? current : undefined,
      pending: isUsable(pending) ? pending : undefined,
      checkedAt,
    };
    return cached;
  }
  const current = async (): Promise<Registry> => (await stored()).current ?? BUNDLED_REGISTRY;

  async function save(changes: Stored): Promise<void> {
    const before = await stored();
    // The cache is updated first, since listeners of the write read it at once.
    cached = { ...before, ...changes };
    await write(cached).catch((cause: unknown) => {
      cached = before;
      throw new GloamError('resource_exhausted', 'The disk refused to store the registry, so it was not changed.', {
        cause,
      });
    });
  }

  const updateFrom: RegistryKeeper['updateFrom'] = (files, labels) =>
    mutex.runExclusive(async () => {
      const date = new Date(now()).toISOString().slice(0, 10);
      const next = readSignedRegistry(files, { chainId, publicKey: source.publicKey, date });
      const update = updateOf(await current(), next, labels);
      if (!update) return 'current';
      await save(update.risks.length > 0 ? { pending: next } : { current: update.registry, pending: undefined });
      return update.risks.length > 0 ? 'needs-consent' : 'updated';
    });

  async function download(labels: readonly AssetLabel[]): Promise<UpdateOutcome> {
    await mutex.runExclusive(() => save({ checkedAt: now() }));
    return updateFrom(await Promise.all(registryPaths(chainId).map(path => fetchFile(source.url + path))), labels);
  }

  return {
    of: async id => (id === chainId ? current() : undefined),
    async pending(labels) {
      const { pending } = await stored();
      return pending && { version: pending.version, risks: updateOf(await current(), pending, labels)?.risks ?? [] };
    },
    updateFrom,
    download,
    async downloadIfDue(labels) {
      const { checkedAt = -Infinity } = await stored();
      if (Math.abs(now() - checkedAt) >= DAY_MS) await download(labels);
    },
    decide: (version, accepts, labels) =>
      mutex.runExclusive(async () => {
        const { pending } = await stored();
        if (pending?.version !== version)
          throw new GloamError('aborted', 'Another update has arrived since. Read that one first.');
        const update = accepts && updateOf(await current(), pending, labels);
        await save({ pending: undefined, ...(update && { current: update.registry }) });
      }),
  };
}
