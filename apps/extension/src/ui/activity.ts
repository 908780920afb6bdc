import { command } from './commands.ts';

const AT_MOST_EVERY_MS = 10_000;

/** Reports the user's activity in this page to the service worker, which postpones the auto-lock. */
export function reportActivity(): void {
  let reportedAt = 0;
  function report(): void {
    if (Date.now() - reportedAt < AT_MOST_EVERY_MS) return;
    reportedAt = Date.now();
    command('touch', {}).catch(() => {
      // The service worker has restarted. The next key or click tries again.
      reportedAt = 0;
    });
  }
  for (const type of ['pointerdown', 'keydown', 'wheel'])
    window.addEventListener(type, report, { passive: true, capture: true });
}
