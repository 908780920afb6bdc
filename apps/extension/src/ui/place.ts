// The same page is the toolbar's popup, the side panel and a tab.
import { IS_FIREFOX } from '../contracts/browser.ts';

/** Whether this page is the toolbar's popup, which closes as soon as it loses the focus. */
export const inToolbar = chrome.extension.getViews({ type: 'popup' }).includes(window);

export async function openInTab(route = ''): Promise<void> {
  await chrome.tabs.create({ url: chrome.runtime.getURL('page.html') + route });
}

declare const browser: { sidebarAction: { open(): Promise<void> } };

/** A browser allows this only in answer to a click or a key. */
export async function openSidePanel(): Promise<void> {
  if (IS_FIREFOX) await browser.sidebarAction.open();
  else await chrome.sidePanel.open({ windowId: (await chrome.windows.getCurrent()).id! });
  if (inToolbar) window.close();
}
