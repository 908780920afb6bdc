// How the provider, in the page's world, and the bridge, in the extension's, talk. These are events of their own type
// rather than window messages, so a page's message listeners never see them and another origin cannot send them.
// The page can forge all of it, and gains nothing: the service worker alone decides.
import { EXTENSION_ORIGIN } from './origin.ts';

/** A cancelable MessageEvent with an `Ask` and one port, on which the bridge posts the `Outcome`. */
export const ASK_EVENT = `${EXTENSION_ORIGIN}/ask`;

/** From the bridge: the site is no longer connected. */
export const ENDED_EVENT = `${EXTENSION_ORIGIN}/ended`;

/** From the bridge: the site is connected again, or the wallet was unlocked after its page had loaded. */
export const RESUMED_EVENT = `${EXTENSION_ORIGIN}/resumed`;

/** The property of `window` that the marker script sets on an approved site. */
export const MARKER = Symbol.for(`${EXTENSION_ORIGIN}/approved`);

/** `check` asks whether the site is still approved, and never prompts. `address` and `payment` need no connection. */
export const ACTIONS = ['connect', 'disconnect', 'check', 'address', 'payment'] as const;
export type Action = (typeof ACTIONS)[number];

export interface Ask {
  action: Action;
  /** What a page gave to `requestPayment`, unchecked. */
  payment?: unknown;
}

/** `Denied` and `NotHandled` are the official client's `PenumbraRequestFailure`s. */
export type Outcome =
  { status: 'Done'; result?: string } | { status: 'Denied' | 'NotHandled' } | { status: 'Invalid'; message: string };
