// How the bridge and the service worker talk.
import type { SiteNews } from '@gloam/wallet';
import type { Action } from './page-events.ts';

/** The name of the runtime port that carries a page's calls. */
export const CHANNEL_PORT = 'gloam-site/channel';

/**
 * Each action has a runtime port of its own, which receives one `Ask` and returns one `Outcome`. Closing the port
 * cancels the request.
 */
export const actionPort = (action: Action): string => `gloam-site/${action}`;

/** Sent to a tab, since an idle page holds no port. */
export interface SiteNotice {
  origin: string;
  news: SiteNews[];
}
