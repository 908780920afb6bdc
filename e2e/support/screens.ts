import { AxeBuilder } from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { join } from 'node:path';

const LOOKS = [
  { suffix: '', colorScheme: 'light', size: { width: 380, height: 600 } },
  { suffix: '-wide', colorScheme: 'dark', size: { width: 1100, height: 800 } },
];

async function seriousViolations(page) {
  // Otherwise axe opens a blank page to finish in, which a test could take for a popup.
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

/** Runs in the page. The numbers with a fraction or groups that are on two lines. */
function brokenNumbers() {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const broken = [];
  for (let text; (text = texts.nextNode());) {
    if (text.parentElement.closest('.address, .memo, .origin, pre, textarea')) continue;
    for (const { 0: number, index } of text.data.matchAll(/(?<![\w.])\d+([.,]\d+)+/g)) {
      const range = new Range();
      range.setStart(text, index);
      range.setEnd(text, index + number.length);
      if (new Set([...range.getClientRects()].map(({ top }) => Math.round(top))).size > 1) broken.push(number);
    }
  }
  return broken;
}

/**
 * Checks a screen as the toolbar shows it in light, and as a tab shows it in dark: axe finds nothing serious, and
 * nothing overflows sideways or breaks a number. A popup keeps its size. With `GLOAM_SHOTS` set, it saves screenshots in that folder.
 */
export async function checkScreen(page, name, { popup = false } = {}) {
  for (const { suffix, colorScheme, size } of LOOKS) {
    await page.emulateMedia({ colorScheme });
    if (!popup) await page.setViewportSize(size);
    if (process.env.GLOAM_SHOTS) {
      await page.evaluate('scrollTo(0, 0)');
      await page.screenshot({ path: join(process.env.GLOAM_SHOTS, `${name}${suffix}.png`), fullPage: true });
    }
    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
    expect(overflow, `${name}${suffix} overflows`).toBeLessThanOrEqual(0);
    expect(await page.evaluate(brokenNumbers), `numbers on ${name}${suffix}`).toEqual([]);
    expect(await seriousViolations(page), `axe on ${name}${suffix}`).toEqual([]);
  }
}
