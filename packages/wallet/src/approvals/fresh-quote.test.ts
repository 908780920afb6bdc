import { StalePlan } from '@gloam/protocol/plan';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { askWithFreshQuote, hasGotWorse } from './fresh-quote.ts';

const quote = (output, direction = 'a b') => ({ direction, output: output?.toString(), text: `${output} gn` });
const promptOf = (...quotes) => ({
  kind: 'send',
  summary: { quotes, warnings: [], facts: [['Rate', '1']], arrives: [{ amount: 'About so much', isEstimate: true }] },
});
const giving = output => async () => promptOf(quote(output));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function ask(first = promptOf(quote(1000))) {
  const controller = new AbortController();
  const shown = [];
  let answer;
  const window = {
    ask: prompt =>
      new Promise(resolve => {
        answer = resolve;
        shown.push(prompt);
      }),
  };
  const refresh = vi.fn(giving(1000));
  const ended = vi.fn();
  askWithFreshQuote(window, first, refresh, controller.signal).then(ended, ended);
  return {
    shown,
    refresh,
    ended,
    controller,
    warnings: () => shown.at(-1).summary.warnings.map(({ text }) => text),
    click: (decision = 'approve') => {
      answer({ decision });
      return vi.advanceTimersByTimeAsync(0);
    },
    tick: next => {
      refresh.mockImplementation(next);
      return vi.advanceTimersByTimeAsync(10_000);
    },
  };
}

it.each([
  [1000, 995, false],
  [1000, 994, true],
  [1000, 2000, false],
  [1000, undefined, true],
  [undefined, 0, false],
  [undefined, undefined, false],
])('a quote of %s that is now %s has got worse: %s', (before, now, expected) => {
  expect(hasGotWorse([quote(before)], [quote(now)])).toBe(expected);
});

it('compares each swap with itself, in whatever order they come', () => {
  const before = [quote(1000), quote(10, 'b c')];
  expect(hasGotWorse(before, before.toReversed())).toBe(false);
  expect(hasGotWorse(before, [quote(9, 'b c'), quote(5000)])).toBe(true);
});

it('only asks about a plan with no swap', async () => {
  const { tick, click, refresh, ended } = ask(promptOf());
  await tick(giving(1));
  await click();
  expect(refresh).not.toHaveBeenCalled();
  expect(ended).toHaveBeenCalledWith({ answer: { decision: 'approve' }, prompt: promptOf() });
});

it('leaves the prompt alone through wobbles, and warns once they add up', async () => {
  const { tick, shown, warnings } = ask();
  for (const output of [1004, 998, 996]) await tick(giving(output));
  expect(shown).toHaveLength(1);
  await tick(giving(994));
  expect(warnings()).toEqual([expect.stringMatching(/expected to give 1000 gn, and would now give 994 gn/)]);
});

it('shows a better quote with no alarm, but keeps a warning until the price is back', async () => {
  const { tick, shown, warnings } = ask();
  await tick(giving(1100));
  expect(shown.at(-1)).toEqual(promptOf(quote(1100)));
  await tick(giving(800));
  await tick(giving(820));
  expect(warnings()).toEqual([expect.stringMatching(/1100 gn.*820 gn/)]);
  await tick(giving(1099));
  expect(warnings()).toEqual([]);
});

it('needs a new approval if the quote is worse at the click, and none if it is better', async () => {
  const { click, refresh, shown, ended } = ask();
  refresh.mockImplementation(giving(900));
  await click();
  expect(ended).not.toHaveBeenCalled();
  refresh.mockImplementation(giving(950));
  await click();
  expect(shown).toHaveLength(2);
  expect(ended).toHaveBeenCalledWith({ answer: { decision: 'approve' }, prompt: shown[1] });
  expect(vi.getTimerCount()).toBe(0);
});

it.each([
  ['gives no price', giving(undefined)],
  ['fails', () => Promise.reject(new Error('The node is down.'))],
  ['never ends', () => new Promise(() => {})],
])('asks once more if the refresh at the click %s', async (_, failing) => {
  const { click, refresh, warnings, ended } = ask();
  refresh.mockImplementation(failing);
  await click();
  await vi.advanceTimersByTimeAsync(5000);
  expect(warnings()).toEqual([expect.stringMatching(/no longer get a price.*1000 gn/)]);
  expect(ended).not.toHaveBeenCalled();
  await click();
  await vi.advanceTimersByTimeAsync(5000);
  expect(ended.mock.lastCall[0].answer.decision).toBe('approve');
});

it('does not blame the price for a stale plan, and shows a refusal', async () => {
  const { tick, click, shown, ended } = ask();
  await tick(() => Promise.reject(new StalePlan('Gas prices have risen.')));
  expect(shown).toHaveLength(1);
  const refusal = { kind: 'refusal', problem: 'No.' };
  await tick(async () => refusal);
  await click();
  expect(ended.mock.lastCall[0].prompt).toBe(refusal);
});

it('stops refreshing at a denial, and when the request is cancelled', async () => {
  const denied = ask();
  await denied.click('deny');
  const cancelled = ask();
  cancelled.controller.abort('gone');
  await vi.advanceTimersByTimeAsync(60_000);
  expect(denied.ended.mock.lastCall[0].answer.decision).toBe('deny');
  expect(cancelled.ended).toHaveBeenCalledWith('gone');
  for (const { refresh } of [denied, cancelled]) expect(refresh).not.toHaveBeenCalled();
});
