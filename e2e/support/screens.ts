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

/**
 * Checks a screen as the toolbar shows it in light, and as a tab shows it in dark: axe finds nothing serious, and
 * nothing overflows sideways. A popup keeps its size. With `GLOAM_SHOTS` set, it saves screenshots in that folder.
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
    expect(await seriousViolations(page), `axe on ${name}${suffix}`).toEqual([]);
  }
}
