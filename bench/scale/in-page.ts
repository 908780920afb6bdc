// These run in the browser, so each stands alone.

interface Reply {
  stream?: ReadableStream;
  error?: { message: string };
}

/** In a connected dapp: the time from a request to the end of its reply. */
export async function timeCall({ origin, message }: { origin: string; message: object }): Promise<number> {
  const providers = (window as unknown as Record<symbol, Record<string, { connect(): Promise<MessagePort> }>>)[
    Symbol.for('penumbra')
  ];
  const port = await providers![origin]!.connect();
  const start = performance.now();
  port.postMessage({ requestId: crypto.randomUUID(), message });
  const { data } = await new Promise<MessageEvent<Reply>>(resolve => (port.onmessage = resolve));
  if (data.error) throw new Error(data.error.message);
  await data.stream?.pipeTo(new WritableStream());
  return performance.now() - start;
}

/** In a page of the wallet: the time from opening the toolbar's popup until it shows `balance`. */
export async function timeToolbar(balance: string): Promise<number> {
  const start = performance.now();
  const opened = chrome.action.openPopup();
  while (!chrome.extension.getViews({ type: 'popup' })[0]?.document.body?.textContent.includes(balance)) {
    if (performance.now() - start > 30_000) throw new Error("The toolbar's popup did not show the balance.");
    await new Promise(resolve => setTimeout(resolve, 5));
  }
  const ms = performance.now() - start;
  await opened;
  chrome.extension.getViews({ type: 'popup' })[0]?.close();
  return ms;
}

/** Resolves once the page has this text. Playwright's own waits look only every half second. */
export async function untilText(text: string): Promise<void> {
  const deadline = performance.now() + 600_000;
  while (!new RegExp(text).test(document.body.textContent)) {
    if (performance.now() > deadline) throw new Error(`The page never showed ${text}.`);
    await new Promise(resolve => setTimeout(resolve, 5));
  }
}

/** The time between frames while the page scrolls 100 pixels in each. */
export async function timeFrames(frames: number): Promise<number[]> {
  const times = [await new Promise(requestAnimationFrame)];
  while (times.length <= frames) {
    window.scrollBy(0, 100);
    times.push(await new Promise(requestAnimationFrame));
  }
  return times.slice(1).map((time, i) => time - times[i]!);
}
