// The live registry as its maintainers publish it: one JSON file, and another with a signature over its hash.
import { assetIdOf } from '@gloam/crypto-wasm';
import { ed25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import * as v from 'valibot';
import { displayName } from '../display-text.ts';
import { GloamError, ifValid } from '../errors.ts';
import { decodeText } from '../saved-text.ts';
import { type ListedAsset, Registry } from './registry.ts';

export interface RegistrySource {
  /** Ends in a slash. */
  url: string;
  /** Ed25519, in base64. */
  publicKey: string;
}

export const LIVE_REGISTRY: RegistrySource = {
  url: 'https://registry.penumbra.fi/',
  publicKey: 'EHH46McQdpD1M6LVrvk7MbzvCIF6QNXFiqWi3Z0GPcM=',
};

/** Where a source has the two files of a chain. */
export const registryPaths = (chainId: string): [registry: string, signature: string] => [
  `registry/chains/${chainId}.json`,
  `signed/${chainId}.json.sig`,
];

/** The limit for each of the two files. The real registry is about 450 kB. */
export const MAX_REGISTRY_BYTES = 8 * 2 ** 20;

const FORMAT = 'penumbrafi-registry-sig/1';
const line = v.pipe(v.string(), v.regex(/^[!-~]{1,128}$/));
const Signature = v.object({ format: line, chainId: line, version: line, sha256: line, signature: line });
type Signature = v.InferOutput<typeof Signature>;

const Id = v.object({ inner: v.pipe(v.string(), v.base64()) });
const Published = v.object({
  chainId: v.string(),
  ibcConnections: v.array(
    v.object({
      channelId: v.string(),
      counterpartyChannelId: v.optional(v.string()),
      displayName: v.string(),
      chainId: v.string(),
      addressPrefix: v.string(),
      status: v.optional(v.string(), 'active'),
    }),
  ),
  assetById: v.record(
    Id.entries.inner,
    v.looseObject({
      base: v.string(),
      symbol: v.optional(v.string(), ''),
      denomUnits: v.array(v.object({ denom: v.string(), exponent: v.optional(v.number(), 0) })),
      penumbraAssetId: Id,
      priorityScore: v.optional(v.union([v.string(), v.number()])),
    }),
  ),
  numeraires: v.array(v.union([Id.entries.inner, Id])),
});

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

export function checkRegistrySize(bytes: number): void {
  if (bytes > MAX_REGISTRY_BYTES) throw refuse(`A registry's file has at most ${MAX_REGISTRY_BYTES / 2 ** 20} MiB.`);
}

const jsonIn = (text: string): unknown => ifValid((): unknown => JSON.parse(text));

/** Ed25519 over the first four values, each followed by a line feed. */
export function isSignedBy(
  publicKey: string,
  { format, chainId, version, sha256: hash, signature }: Signature,
): boolean {
  const message = utf8ToBytes([format, chainId, version, hash].map(value => `${value}\n`).join(''));
  const verify = () => ed25519.verify(base64.decode(signature), message, base64.decode(publicKey), { zip215: false });
  return ifValid(verify) ?? false;
}

const keyOf = (id: string | { inner: string }): string =>
  bytesToHex(base64.decode(typeof id === 'string' ? id : id.inner));

function assetOf([key, published]: [
  string,
  v.InferOutput<typeof Published>['assetById'][string],
]): Partial<ListedAsset> {
  const id = bytesToHex(assetIdOf(published.base));
  if (keyOf(key) !== id || keyOf(published.penumbraAssetId) !== id) {
    const name = displayName((published.symbol || published.base).slice(0, 80));
    throw refuse(`The registry gives ${name} an id that is not its denomination's hash, so Gloam refused all of it.`);
  }
  return { ...published, id, priority: Number(published.priorityScore) || undefined };
}

function checked<Schema extends v.GenericSchema>(schema: Schema, value: unknown): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true });
  if (success) return output;
  const place = displayName((v.getDotPath(issues[0]) ?? 'its start').slice(0, 120));
  throw refuse(`The registry is signed, but Gloam cannot read it at ${place}. A newer Gloam may.`);
}

interface Expected {
  chainId: string;
  publicKey: string;
  /** Today's date, such as 2026-12-24. */
  date: string;
}

/**
 * Reads a registry and its signature, given in either order. Throws unless the maintainers signed exactly these bytes.
 */
export function readSignedRegistry(files: readonly Uint8Array[], { chainId, publicKey, date }: Expected): Registry {
  for (const { length } of files) checkRegistrySize(length);
  const texts = files.map(file => decodeText(file));
  const at = texts.findIndex(text => text.length < 4096 && v.is(Signature, jsonIn(text)));
  const [registryName, signatureName] = registryPaths(chainId).map(path => path.split('/').at(-1));
  if (texts.length !== 2 || at < 0)
    throw refuse(`An update is two files together: ${registryName} and ${signatureName}.`);

  const signature = v.parse(Signature, jsonIn(texts[at]!));
  if (signature.format !== FORMAT) throw refuse('The signature is of a kind that this Gloam does not know.');
  if (!isSignedBy(publicKey, signature)) throw refuse("The signature is not that of the registry's keepers.");
  if (bytesToHex(sha256(files[1 - at]!)) !== signature.sha256.toLowerCase()) {
    const causes = 'It was changed, if only by saving it in an editor, or its signature is of another version';
    throw refuse(`The registry is not the one that was signed. ${causes}. Download both files again.`);
  }
  const published = checked(Published, jsonIn(texts[1 - at]!));
  const other = [signature.chainId, published.chainId].find(id => id !== chainId);
  if (other !== undefined) throw refuse(`That is the registry of ${displayName(other)}, not of ${chainId}.`);

  return checked(Registry, {
    chainId,
    version: signature.version,
    date,
    source: 'signed',
    channels: published.ibcConnections.map(connection => ({
      id: connection.channelId,
      farId: connection.counterpartyChannelId,
      name: displayName(connection.displayName),
      chainId: connection.chainId,
      prefix: connection.addressPrefix,
      isActive: connection.status === 'active',
    })),
    assets: Object.entries(published.assetById).map(assetOf),
    numeraires: published.numeraires.map(keyOf),
  });
}
