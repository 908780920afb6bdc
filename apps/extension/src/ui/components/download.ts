/** Long enough for the user to answer Chrome's question about where to save. */
const KEEP_MS = 60_000;

/** Asks the browser to save `text` as a file. */
export function download(name: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
