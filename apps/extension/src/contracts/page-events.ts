// How the provider, in the page's world, and the bridge, in the extension's, talk. These are events of their own type
// rather than window messages, so a page's message listeners never see them and another origin cannot send them.
// The page can forge all of it, and gains nothing: the service worker alone decides.
interface PageNames {
  /** A cancelable MessageEvent with an `Ask` and one port, on which the bridge posts the `Outcome`. */
  ASK_EVENT: string;
  /** From the bridge: the site is no longer connected. */
  ENDED_EVENT: string;
  /** From the bridge: the site is connected again, or the wallet was unlocked after its page had loaded. */
  RESUMED_EVENT: string;
  /** In Firefox, a cancelable MessageEvent with a port that is to stand for a runtime port, or with none as a check. */
  TUNNEL_EVENT: string;
  /** The property of `window` that the marker script sets on an approved site. */
  MARKER: symbol;
}

/** The names differ for each wallet, so that two builds of Gloam can run in one page. */
export const pageNamesOf = (wallet: string): PageNames => ({
  ASK_EVENT: `${wallet}/ask`,
  ENDED_EVENT: `${wallet}/ended`,
  RESUMED_EVENT: `${wallet}/resumed`,
  TUNNEL_EVENT: `${wallet}/tunnel`,
  MARKER: Symbol.for(`${wallet}/approved`),
});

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
