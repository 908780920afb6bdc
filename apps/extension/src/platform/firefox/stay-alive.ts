// Firefox ends an idle event page, and the engine goes with it. So the page stays busy for as long as there are keys to
// sync with, and an alarm starts it again if it is ended anyway.
import type { KeyValueStore } from '@gloam/storage';
import { keepAwake } from '../keep-awake.ts';

const ALARM = 'stay-alive';
const EVERY_MINUTES = 0.5;

export function stayAliveWhileSyncing(session: KeyValueStore): void {
  let allowSleep: (() => void) | undefined;
  async function follow(): Promise<void> {
    const { viewing } = await session.get(['viewing']);
    allowSleep?.();
    allowSleep = viewing ? keepAwake() : undefined;
    await (viewing ? chrome.alarms.create(ALARM, { periodInMinutes: EVERY_MINUTES }) : chrome.alarms.clear(ALARM));
  }
  session.onChange(changes => {
    if ('viewing' in changes) void follow();
  });
  void follow();
}
