// Works a page in Firefox by the words on it, as a user does.
import { expect } from '@playwright/test';
import { join } from 'node:path';

export const textOf = page => page.evaluate(() => document.body.innerText);

export const untilShown = (page, text, timeout = 120_000) =>
  expect.poll(() => textOf(page), { timeout }).toContain(text);

async function find(page, look, name) {
  let element;
  const isThere = async () => (element = (await page.evaluateHandle(look, name)).asElement());
  await expect
    .poll(async () => (await isThere()) !== null || textOf(page), { message: `"${name}" is there` })
    .toBe(true);
  return element;
}

const button = name =>
  [...document.querySelectorAll('button, a')].find(
    each =>
      (each.ariaLabel ?? each.innerText).trim().split('\n')[0] === name &&
      each.checkVisibility() &&
      !each.disabled &&
      each.ariaDisabled !== 'true',
  );

const field = name =>
  [...document.querySelectorAll('input, textarea, select')].find(each =>
    [each.ariaLabel, ...Array.from(each.labels ?? [], label => label.innerText)].some(
      label => label?.trim().split('\n')[0] === name,
    ),
  );

export const click = async (page, name) => (await find(page, button, name)).click();

export async function fill(page, label, text) {
  const input = await find(page, field, label);
  await input.evaluate((each, value) => {
    // React hears only of a value that is set past its own setter.
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(each), 'value').set.call(each, value);
    for (const type of ['input', 'change']) each.dispatchEvent(new Event(type, { bubbles: true }));
  }, text);
}

/** Clicks a button that ends a request, and waits for the popup to close. */
export async function decide(popup, name) {
  // The window can close before the click is acknowledged.
  await (await find(popup, button, name)).click().catch(() => undefined);
  await expect.poll(() => textOf(popup).catch(() => 'closed')).toBe('closed');
}

/** With `GLOAM_SHOTS`, saves a screenshot in that folder. */
export async function shoot(page, name) {
  if (process.env.GLOAM_SHOTS) await page.screenshot({ path: join(process.env.GLOAM_SHOTS, `${name}.png`) });
}
