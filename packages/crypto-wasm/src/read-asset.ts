/** Reads a file that ships with the package: from disk under Node, and from the bundle in a browser. */
export async function readAsset(url: URL): Promise<Uint8Array<ArrayBuffer>> {
  if (url.protocol === 'file:') return new Uint8Array(await process.getBuiltinModule('node:fs').promises.readFile(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Could not read ${url.pathname} (status ${response.status}).`);
  return new Uint8Array(await response.arrayBuffer());
}
