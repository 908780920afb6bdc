import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { createPromptLimit, PROMPT_LIMITS } from './prompt-limit.ts';

const SITE = 'https://shop.example';
const { addStrike, check: checkPromptLimit, clearStrikes } = createPromptLimit({ keepAwake: () => () => {} });

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.advanceTimersByTime(PROMPT_LIMITS.windowMs);
  vi.useRealTimers();
});

function turnDown(count, siteOf = () => SITE) {
  for (let i = 0; i < count; i++) {
    checkPromptLimit(siteOf(i));
    addStrike(siteOf(i));
  }
}

it('refuses a site that was turned down too often, and no other, until a minute has passed', () => {
  turnDown(PROMPT_LIMITS.perSite);
  expect(() => checkPromptLimit(SITE)).toThrow('too often');
  expect(() => checkPromptLimit('https://other.example')).not.toThrow();
  vi.advanceTimersByTime(PROMPT_LIMITS.windowMs - 1);
  expect(() => checkPromptLimit(SITE)).toThrow('too often');
  vi.advanceTimersByTime(1);
  expect(() => checkPromptLimit(SITE)).not.toThrow();
  expect(vi.getTimerCount()).toBe(0);
});

it('starts the count again after an approval', () => {
  turnDown(PROMPT_LIMITS.perSite - 1);
  clearStrikes(SITE);
  expect(() => turnDown(PROMPT_LIMITS.perSite)).not.toThrow();
});

it.each(['co.uk', 'github.io'])('does not count strangers under the public suffix %s together', suffix => {
  turnDown(PROMPT_LIMITS.perDomain, i => `https://n${i}.pest.${suffix}`);
  expect(() => checkPromptLimit(`https://fresh.pest.${suffix}`)).toThrow('too often');
  expect(() => checkPromptLimit(`https://shop.${suffix}`)).not.toThrow();
});

it('counts the subdomains of one domain together', () => {
  turnDown(PROMPT_LIMITS.perDomain, i => `https://n${i}.shop.example`);
  expect(() => checkPromptLimit('https://fresh.shop.example.')).toThrow('too often');
});
