// The origin and event names by which a content script identifies its wallet.
import { IS_FIREFOX } from '../contracts/browser.ts';
import { pageNamesOf } from '../contracts/page-events.ts';

/**
 * A script in the page's world has no extension API, so Chrome's origin is read from the script's own URL, before any of
 * the page's scripts has run. Firefox's is random for each user and would identify them, so no page is ever told it.
 */
export const CHROME_ORIGIN = IS_FIREFOX ? undefined : /chrome-extension:\/\/[a-p]+/.exec(new Error().stack!)![0];

export const { ASK_EVENT, ENDED_EVENT, RESUMED_EVENT, TUNNEL_EVENT, MARKER } = pageNamesOf(CHROME_ORIGIN ?? 'gloam');
