import { command } from './commands.ts';

const AT_MOST_EVERY_MS = 10_000;

/** Tells the service worker when the user does something in this page, which puts off the auto-lock. */
export function reportActivity(): void {
  let toldAt = 0;
  function tell(): void {
    if (Date.now() - toldAt < AT_MOST_EVERY_MS) return;
    toldAt = Date.now();
    command('touch', {}).catch(() => {
      // The service worker has restarted. The next key or click tries again.
      toldAt = 0;
    });
  }
  for (const type of ['pointerdown', 'keydown', 'wheel'])
    window.addEventListener(type, tell, { passive: true, capture: true });
}
