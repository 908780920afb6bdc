import type { Announcer } from '@gloam/wallet';
import { notificationsFor } from '../news-text.ts';

const ALARM = 'fills';
const EVERY_MINUTES = 5;

/** Absent until the user has given Chrome's permission. */
const notifications = () => chrome.notifications as typeof chrome.notifications | undefined;

export const announcer: Announcer = {
  badge(count) {
    void chrome.action.setBadgeBackgroundColor({ color: '#5a38a3' });
    void chrome.action.setBadgeText({ text: count > 0 ? String(count) : '' });
  },
  notify(news, options) {
    for (const { id, message } of notificationsFor(news, options))
      void notifications()?.create(id, { type: 'basic', iconUrl: '/icons/128.png', title: 'Gloam', message });
  },
  clear: () =>
    void notifications()
      ?.getAll()
      .then(shown => Object.keys(shown).map(id => chrome.notifications.clear(id))),
};

/** Calls back every few minutes while Gloam may notify, also if the service worker was stopped. */
export function whileNotifying(listener: () => void): void {
  async function follow(): Promise<void> {
    if (!notifications()) await chrome.alarms.clear(ALARM);
    else if (!(await chrome.alarms.get(ALARM))) await chrome.alarms.create(ALARM, { periodInMinutes: EVERY_MINUTES });
  }
  chrome.alarms.onAlarm.addListener(({ name }) => {
    if (name === ALARM) listener();
  });
  for (const event of [chrome.permissions.onAdded, chrome.permissions.onRemoved])
    event.addListener(() => void follow());
  void follow();
}
