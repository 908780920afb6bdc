import type { Clock } from '@gloam/wallet';
import { keepAwake } from './keep-awake.ts';

const ALARM = 'auto-lock';

/** An alarm outlives the service worker, and wakes it. */
export const clock: Clock = {
  now: () => Date.now(),
  setAlarm: when => (when === undefined ? chrome.alarms.clear(ALARM) : chrome.alarms.create(ALARM, { when })),
  onAlarm: listener =>
    chrome.alarms.onAlarm.addListener(({ name }) => {
      if (name === ALARM) listener();
    }),
  keepAwake,
};
