/** Whether this page is the toolbar's popup, which closes as soon as it loses the focus. */
export const inToolbar = chrome.extension.getViews({ type: 'popup' }).includes(window);
