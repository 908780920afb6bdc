/** Settings that the server writes into the page. They are empty unless the demo runs with a devnet. */
export interface Settings {
  devnetUrl?: string;
  hasShop?: boolean;
}

export const SETTINGS = JSON.parse(decodeURIComponent(document.body.dataset.settings || '{}')) as Settings;
