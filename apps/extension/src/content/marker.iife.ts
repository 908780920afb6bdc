// Registered for approved sites only, so that the provider can answer `isConnected()` before anything asynchronous has
// had time to run. A sandboxed document has an approved site's address but not its origin.
import { MARKER } from '../contracts/page-events.ts';

if (window.origin === location.origin) Object.defineProperty(window, MARKER, { value: true });
