/** What the server writes into the page. It is empty unless it runs beside a devnet. */
export interface Settings {
  devnetUrl?: string;
  hasShop?: boolean;
}

export const SETTINGS = JSON.parse(decodeURIComponent(document.body.dataset.settings || '{}')) as Settings;
