async function fetchAsset(url: URL): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Could not read ${url.pathname} (status ${response.status}).`);
  return response;
}

/** Reads a file that ships with the package: from disk under Node, and from the bundle in a browser. */
export async function readAsset(url: URL): Promise<Uint8Array<ArrayBuffer>> {
  if (url.protocol === 'file:') return new Uint8Array(await process.getBuiltinModule('node:fs').promises.readFile(url));
  return new Uint8Array(await (await fetchAsset(url)).arrayBuffer());
}

/** Streams a large file straight into the start of `target`. Returns its length. */
export async function readAssetInto(url: URL, target: Uint8Array): Promise<number> {
  let length = 0;
  for await (const chunk of url.protocol === 'file:' ? [await readAsset(url)] : (await fetchAsset(url)).body!) {
    target.set(chunk, length);
    length += chunk.length;
  }
  return length;
}
