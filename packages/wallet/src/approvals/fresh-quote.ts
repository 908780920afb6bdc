// A swap has no minimum output, so the user decides by its quote alone. This keeps the quote current while they read.
import { SEVERITIES, StalePlan } from '@gloam/protocol/plan';
import { logError, sleep, untilAborted } from '@gloam/protocol';
import { Locked } from '../locked.ts';
import type { ApprovalWindow } from '../platform.ts';
import type { Answer, Prompt, Summary } from '../prompts.ts';

type Quotes = Summary['quotes'];
type Quote = Quotes[number];
type SwapPrompt = Extract<Prompt, { summary: Summary }>;

const REFRESH_MS = 10_000;
const REFRESH_TIMEOUT_MS = 20_000;
/** The user has clicked, and is waiting. */
const LAST_REFRESH_TIMEOUT_MS = 5000;
/** In thousandths of the output. Showing a change disarms Approve, so one of this size or less is not shown. */
const TOLERANCE = 5n;

const hasSwaps = (prompt: Prompt): prompt is SwapPrompt => 'summary' in prompt && prompt.summary.quotes.length > 0;

const sameSwapIn = (quotes: Quotes, { direction }: Quote): Quote | undefined =>
  quotes.find(quote => quote.direction === direction);

/** A swap with no price counts as returning nothing. */
const outputOf = (quote: Quote | undefined): bigint => BigInt(quote?.output ?? 0);

const isWorse = (before: Quote | undefined, now: Quote | undefined): boolean =>
  outputOf(now) * 1000n < outputOf(before) * (1000n - TOLERANCE);

/** Whether any swap would now return over 0.5% less, or had a price and has none now. */
export const hasGotWorse = (before: Quotes, now: Quotes): boolean =>
  before.some(quote => isWorse(quote, sameSwapIn(now, quote)));

/** The same prompt, without the figures that could not be checked. */
function withoutPrices(prompt: SwapPrompt): SwapPrompt {
  const { arrives, quotes } = prompt.summary;
  const summary: Summary = {
    ...prompt.summary,
    facts: [],
    arrives: arrives.map(movement => (movement.isEstimate ? { ...movement, amount: 'An unknown amount' } : movement)),
    quotes: quotes.map(({ direction }) => ({ direction, text: 'an unknown amount' })),
    acknowledgement: 'I accept that I may lose much of this',
  };
  return { ...prompt, summary };
}

function describeFall(before: Quote, now: Quote): string {
  return now.output === undefined
    ? `Gloam can no longer get a price. This swap was expected to give ${before.text}, and would now take any price.`
    : `The price has got worse. This swap was expected to give ${before.text}, and would now give ${now.text}.`;
}

/** The prompt, with a warning on top for each swap that is worse than in `best`. */
export function withWarnings(prompt: SwapPrompt, best: Quotes): SwapPrompt {
  const kind = 'worse quote';
  const falls = prompt.summary.quotes.flatMap((now): Summary['warnings'] => {
    const before = sameSwapIn(best, now);
    return before && isWorse(before, now)
      ? [{ kind, severity: SEVERITIES[kind], text: describeFall(before, now) }]
      : [];
  });
  return { ...prompt, summary: { ...prompt.summary, warnings: [...falls, ...prompt.summary.warnings] } };
}

/** Rebuilds the prompt. If that fails or times out, the result is the shown prompt without its prices. */
async function refreshed(
  shown: SwapPrompt,
  refresh: () => Promise<Prompt>,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<Prompt> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), timeoutMs);
  try {
    return await untilAborted(refresh(), AbortSignal.any([signal, late.signal]));
  } catch (error) {
    signal.throwIfAborted();
    // A stale plan is not about the price, and the check before signing refuses it with its reason.
    if (error instanceof StalePlan) return shown;
    if (!(error instanceof Locked)) logError("Could not refresh a swap's quote", error);
    return withoutPrices(shown);
  } finally {
    clearTimeout(timer);
  }
}

/** Resolves once a refresh returns a quote that is clearly worse or better than the one that is shown. */
async function nextChange(shown: SwapPrompt, refresh: () => Promise<Prompt>, signal: AbortSignal): Promise<Prompt> {
  const { quotes } = shown.summary;
  for (;;) {
    await sleep(REFRESH_MS, signal);
    const fresh = await refreshed(shown, refresh, REFRESH_TIMEOUT_MS, signal);
    if (!hasSwaps(fresh)) return fresh;
    if (hasGotWorse(quotes, fresh.summary.quotes) || hasGotWorse(fresh.summary.quotes, quotes)) return fresh;
  }
}

/**
 * Asks the user, and returns the answer with the prompt that it applies to. An approval of a swap counts only if a
 * quote fetched after the click is no worse than the one that was shown. `refresh` rebuilds the prompt for the same
 * plan. If it returns a refusal, that refusal is shown and returned.
 */
export async function askWithFreshQuote(
  window: ApprovalWindow,
  first: Prompt,
  refresh: () => Promise<Prompt>,
  signal: AbortSignal,
): Promise<{ answer: Answer; prompt: Prompt }> {
  let current = first;
  // The user may have read any quote that was shown, so a warning stays until the price is back near the best of them.
  let best: Quotes = [];
  while (hasSwaps(current)) {
    const { quotes } = current.summary;
    const prompt = withWarnings(current, best);
    best = quotes.map(quote => {
      const earlier = sameSwapIn(best, quote);
      return earlier && outputOf(earlier) > outputOf(quote) ? earlier : quote;
    });

    const settled = new AbortController();
    const outcome: Answer | Prompt = await Promise.race([
      window.ask(prompt),
      nextChange(current, refresh, AbortSignal.any([signal, settled.signal])),
    ]).finally(() => settled.abort());
    if ('kind' in outcome) {
      current = outcome;
      continue;
    }
    if (outcome.decision !== 'approve') return { answer: outcome, prompt };

    current = await refreshed(current, refresh, LAST_REFRESH_TIMEOUT_MS, signal);
    if (hasSwaps(current) && !hasGotWorse(quotes, current.summary.quotes)) return { answer: outcome, prompt };
  }
  return { answer: await window.ask(current), prompt: current };
}
