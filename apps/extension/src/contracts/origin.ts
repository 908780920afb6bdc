/**
 * The unpacked build's origin, fixed by the `key` in manifest.json. Dapps know the wallet by it, so it never changes.
 * It is for the tools that load that build. A store assigns another origin, so the wallet itself asks the browser.
 */
export const EXTENSION_ORIGIN = 'chrome-extension://edohmmmpclaemmfkpoapkfboncpifphj';
