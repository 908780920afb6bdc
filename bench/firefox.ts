// A case's page in Firefox. As in the extension there, workers share no memory.
import { launchFirefox } from '../tools/firefox.ts';
import type { BenchPage } from './harness.ts';

// Only JSON crosses to this browser, so bytes travel as lists. These two run in the page.
const PACK = `value => JSON.stringify(value, (_, part) => (part instanceof Uint8Array ? { bytes: [...part] } : part))`;
const UNPACK = `json => JSON.parse(json, (_, part) => (part?.bytes ? Uint8Array.from(part.bytes) : part))`;

const pack = (value: unknown): string =>
  JSON.stringify(value, (_, part: unknown) => (part instanceof Uint8Array ? { bytes: [...part] } : part));
const unpack = (json: string): unknown =>
  JSON.parse(json, (_, part: { bytes?: number[] } | null) => (part?.bytes ? Uint8Array.from(part.bytes) : part));

export async function withFirefoxPage<T>(url: string, use: (page: BenchPage) => Promise<T>): Promise<T> {
  const browser = await launchFirefox();
  try {
    const page = await browser.newPage();
    await page.goto(url);
    // A new Firefox is busy with itself for a while.
    await page.evaluate('loading.then(() => new Promise(resolve => setTimeout(resolve, 5000)))');
    return await use({
      async call<Result>(name: string, ...args: unknown[]) {
        const given = `(${UNPACK})(${JSON.stringify(pack(args))})`;
        return unpack(
          (await page.evaluate(`loading.then(all => all.${name}(...${given})).then(${PACK})`)) as string,
        ) as Result;
      },
      peakMegabytes: () => Promise.resolve(undefined),
    });
  } finally {
    await browser.close();
  }
}
