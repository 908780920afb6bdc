import { PenumbraProviderNotAvailableError } from './errors.ts';
import { assertProvider, originOf } from './provider.ts';

interface Manifest<Icon> {
  name: string;
  version: string;
  description: string;
  /** By size in pixels. */
  icons: { '128': Icon } & Partial<Record<`${number}`, Icon>>;
  [other: string]: unknown;
}

/** A provider's manifest as it serves it. An extension serves its own `manifest.json`. */
export type PenumbraManifestJson = Manifest<string>;

/** A provider's manifest with its icons fetched. */
export type PenumbraManifest = Manifest<Blob>;

function isManifest(json: unknown): json is PenumbraManifestJson {
  const { name, version, description, icons } = (json ?? {}) as Partial<PenumbraManifestJson>;
  const isText = (value: unknown) => typeof value === 'string';
  return (
    [name, version, description, icons?.[128]].every(isText) &&
    Object.entries(icons ?? {}).every(([size, path]) => /^\d+$/.test(size) && isText(path))
  );
}

/** Any script can claim to be a provider. Only the real one can serve a manifest at its origin. */
export async function fetchManifest(origin: string): Promise<PenumbraManifest> {
  const provider = assertProvider(origin);
  async function read<T>(url: string, body: (response: Response) => Promise<T>): Promise<T> {
    try {
      if (originOf(url) !== origin) throw new Error(`${url} is not at the provider's origin.`);
      const response = await fetch(url);
      if (!response.ok) throw new Error(`${url} answered with status ${response.status}.`);
      return await body(response);
    } catch (cause) {
      throw new PenumbraProviderNotAvailableError(origin, { cause });
    }
  }
  const json = await read<unknown>(provider.manifest, response => response.json());
  if (!isManifest(json)) {
    throw new TypeError(`The manifest of ${origin} needs a name, a version, a description and an icon of size 128.`);
  }
  const icons = Object.entries(json.icons).map(async ([size, path = '']) => {
    return [size, await read(new URL(path, origin).href, response => response.blob())] as const;
  });
  return { ...json, icons: Object.fromEntries(await Promise.all(icons)) as PenumbraManifest['icons'] };
}
