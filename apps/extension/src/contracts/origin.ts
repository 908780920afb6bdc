/** Fixed by the `key` in manifest.json. Dapps know the wallet by this origin, so it never changes. */
export const EXTENSION_ORIGIN = 'chrome-extension://edohmmmpclaemmfkpoapkfboncpifphj';
