/** What the server writes into the page. Both are absent unless it runs beside a devnet. */
export interface Settings {
  devnetUrl?: string;
  shopAddress?: string;
}

export const SETTINGS = JSON.parse(decodeURIComponent(document.body.dataset.settings || '{}')) as Settings;
