// What a real popup never does: stay silent, or signal falsely. e2e/popups.spec.ts has the rest, in Chromium.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { openPopup, popupMethodsFor } from './popup-window.ts';

function event() {
  const listeners = new Set();
  return {
    addListener: listener => listeners.add(listener),
    removeListener: listener => listeners.delete(listener),
    fire: (...args) => [...listeners].forEach(listener => listener(...args)),
  };
}

/** A page at `url` that sends the ready signal for `id`, and then these answers. */
function pageAt(url, id, ...answers) {
  const { watchRequest, answerPrompt } = popupMethodsFor(url);
  const closing = new AbortController();
  const page = { answer: answerPrompt, onUpdate: vi.fn(), isTurnedAway: false, close: () => closing.abort() };
  watchRequest({ id }, { signal: closing.signal, onUpdate: page.onUpdate }).then(() => (page.isTurnedAway = true));
  answers.forEach(answerPrompt);
  return page;
}

async function open(
  interact = async popup => (await popup.ask({ kind: 'connect', origin: 'https://site.example' })).decision,
) {
  const decision = openPopup(new AbortController().signal).then(interact);
  await vi.advanceTimersByTimeAsync(0);
  const { url } = chrome.windows.create.mock.lastCall[0];
  return { decision, url, id: url.split('/').at(-1) };
}

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal('chrome', {
    runtime: { getURL: path => `chrome-extension://id/${path}`, getContexts: async () => [], getPlatformInfo() {} },
    tabs: { remove: vi.fn() },
    windows: {
      getLastFocused: async () => ({}),
      create: vi.fn(async () => ({ id: 7 })),
      remove: vi.fn(async () => undefined),
      onRemoved: event(),
    },
  });
});
afterEach(() => vi.useRealTimers());

it('times out with an error, and closes the window, when the popup never signals', async () => {
  const { decision } = await open();
  const failed = expect(decision).rejects.toMatchObject({ code: 'deadline_exceeded' });
  await vi.advanceTimersByTimeAsync(45_000);
  await failed;
  expect(chrome.windows.remove).toHaveBeenCalledWith(7);
});

it('waits for the user without limit once the popup has signalled', async () => {
  const { decision, url, id } = await open();
  const page = pageAt(url, id);
  await vi.advanceTimersByTimeAsync(3_600_000);
  page.answer({ decision: 'approve', serial: 1 });
  expect(await decision).toBe('approve');
});

it('ignores a signal from another page, with another UUID, or for the second time', async () => {
  const { decision, url, id } = await open();
  const approval = { decision: 'approve', serial: 1 };
  const before = [pageAt('chrome-extension://id/page.html', id), pageAt(url, 'other')];
  const real = pageAt(url, id);
  const forged = [...before, pageAt(url, id)];
  await vi.advanceTimersByTimeAsync(0);
  for (const page of forged) {
    page.answer(approval);
    expect(page.isTurnedAway).toBe(true);
    expect(page.onUpdate).not.toHaveBeenCalled();
  }
  real.answer({ decision: 'deny', serial: 1 });
  expect(await decision).toBe('deny');
});

it('ignores a decision that comes before the prompt', async () => {
  const { decision, url, id } = await open();
  const page = pageAt(url, id, { decision: 'approve', serial: 1 });
  await vi.advanceTimersByTimeAsync(0);
  page.close();
  expect(await decision).toBe('deny');
});

it('ignores a decision about an earlier prompt, so that what is approved is what was last shown', async () => {
  const { decision, url, id } = await open(async popup => {
    await popup.ask({});
    return (await popup.ask({})).decision;
  });
  const page = pageAt(url, id);
  for (const answer of [
    { decision: 'approve', serial: 1 },
    { decision: 'approve', serial: 1 },
    { decision: 'approve' },
  ]) {
    await vi.advanceTimersByTimeAsync(0);
    page.answer(answer);
  }
  page.answer({ decision: 'deny', serial: 2 });
  expect(await decision).toBe('deny');
});

it('first closes a popup that is already open, whatever its UUID', async () => {
  chrome.runtime.getContexts = async () => [
    { tabId: 1, documentUrl: 'chrome-extension://id/page.html#/settings' },
    { tabId: 2, documentUrl: `chrome-extension://id/popup.html#/approval/${crypto.randomUUID()}` },
  ];
  const { decision } = await open();
  expect(chrome.tabs.remove.mock.calls).toEqual([[2]]);
  chrome.windows.onRemoved.fire(7);
  expect(await decision).toBe('deny');
});
