import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { Checkbox } from '../components/form.tsx';
import { Page } from '../components/page.tsx';
import { Problem } from '../components/screen.tsx';
import { Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { InTab, useAttempt } from './parts.tsx';

const PERMISSION = { permissions: ['notifications' as const] };

const isOn = async (): Promise<boolean> =>
  (await command('notifications', {})) && chrome.permissions.contains(PERMISSION);

export function Notifications(): ReactNode {
  const query = useRead(['notifications'], isOn);
  const [problem, attempt] = useAttempt();
  async function set(isWanted: boolean): Promise<void> {
    const isDone = await (isWanted ? chrome.permissions.request(PERMISSION) : chrome.permissions.remove(PERMISSION));
    if (isWanted && !isDone) throw new Error('The browser did not allow notifications.');
    await command('setNotifications', { isWanted });
    await query.refetch();
  }
  return (
    <Page title="Notifications" back="/settings">
      <p className="muted">Gloam’s icon counts the payments, fills, refunds and failures that you have not seen.</p>
      <InTab>
        <Loaded query={query}>
          {checked => <Checkbox label="Show a notification too" checked={checked} onChange={on => attempt(set(on))} />}
        </Loaded>
      </InTab>
      <Problem>{problem}</Problem>
      <p className="muted small">
        It has no amount while Gloam is locked or balances are hidden. Your system may keep a record of it. To notice
        fills, Gloam then downloads everyone’s open positions every five minutes.
      </p>
    </Page>
  );
}
