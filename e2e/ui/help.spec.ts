import { execFileSync } from 'node:child_process';
import { click, expect, test } from '../support/fixtures.ts';
import { checkScreen } from '../support/screens.ts';
import { downloadedBy, heading, openSetting } from '../support/settings.ts';

const SECRET = 'Rent of 1234.5 UM';

test('Help shows a report of what failed and nothing private, saves it, and opens the guide @ui @quick', async ({
  wallet: { context, home, audit },
}) => {
  audit.tell(SECRET);
  await home.evaluate(text => void Promise.reject(new RangeError(text)), SECRET);
  await openSetting(home, 'Help');
  const report = home.getByRole('region', { name: 'The report' });
  await expect(report).toContainText('Gloam was installed');
  await expect(report).toContainText(`Commit: ${execFileSync('git', ['rev-parse', 'HEAD']).toString().slice(0, 12)}`);
  await checkScreen(home, 'help');

  const { text } = await downloadedBy(home, () => click(home, 'Save the report'));
  expect(text).toBe(await report.textContent());
  expect(text).toMatch(/^Gloam \d+\.\d+\.\d+\n/);
  expect(text).toContain('Unhandled rejection: RangeError');
  expect(text).not.toContain('1234.5');

  const [guide] = await Promise.all([context.waitForEvent('page'), home.getByText('Open the guide').click()]);
  await expect(heading(guide, 'Using Gloam')).toBeVisible();
  await checkScreen(guide, 'guide');
  await guide.locator('a[href^="approvals.html"]').first().click();
  await expect(guide).toHaveURL(/approvals\.html/);
  await expect(guide.getByRole('heading', { level: 1 })).toBeVisible();

  await home.bringToFront();
  await click(home, 'Lock');
  await home.getByLabel('Password').fill('not the password');
  await click(home, 'Unlock');
  await expect(home.getByRole('alert')).toBeVisible();
  await checkScreen(home, 'locked');
  await click(home, 'Help');
  await expect(report).toContainText(/The call unlock failed.*Unhandled rejection: RangeError/s);
  await checkScreen(home, 'help-locked');
  await click(home, 'Clear the log');
  await expect(report).toContainText('The log is empty.');

  await home.evaluate(() => void Promise.reject(new TypeError()));
  await click(home, 'Back');
  await click(home, 'Help');
  await expect(report).toContainText('Unhandled rejection: TypeError');
});
