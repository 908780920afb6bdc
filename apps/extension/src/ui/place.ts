// The same page is the toolbar's popup, the side panel and a tab.

/** Whether this page is the toolbar's popup, which closes as soon as it loses the focus. */
export const inToolbar = chrome.extension.getViews({ type: 'popup' }).includes(window);

export async function openInTab(): Promise<void> {
  await chrome.tabs.create({ url: chrome.runtime.getURL('page.html') });
}

/** Chrome allows this only in answer to a click or a key. */
export async function openSidePanel(): Promise<void> {
  await chrome.sidePanel.open({ windowId: (await chrome.windows.getCurrent()).id! });
  if (inToolbar) window.close();
}
