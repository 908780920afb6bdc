// Registered for approved sites only, so that the provider can answer `isConnected()` before anything asynchronous has
// had time to run. A sandboxed document has an approved site's address but not its origin.
import { IS_FIREFOX } from '../contracts/browser.ts';
import { MARKER } from './identity.ts';

if (window.origin === location.origin) {
  if (!IS_FIREFOX) Object.defineProperty(window, MARKER, { value: true });
  // Firefox runs it on every port of the host, in the extension's world, and its own URL names the approved port.
  else if (/\?port=(\d*)/.exec(new Error().stack!)?.[1] === location.port) {
    (window as unknown as { wrappedJSObject: Record<symbol, true> }).wrappedJSObject[MARKER] = true;
  }
}
