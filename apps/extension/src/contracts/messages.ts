// How the service worker and the wallet's own pages reach each other. All of it travels as JSON.
import type { Problem } from '@gloam/services';
import type { Answer, Prompt, ToWindow, Wallet } from '@gloam/wallet';

/** Carries ViewService, as a dapp's port does. */
export const SERVICES_PORT = 'gloam-ui-services';
/** The service worker sends a `WalletState` at once, and again after each change. */
export const STATE_PORT = 'gloam-ui-state';
/** The page sends one `SendRequest`, and is sent a `Sending` after each step. With nothing to resume, it is closed. */
export const SENDING_PORT = 'gloam-ui-sending';
export const APPROVAL_PORT = 'gloam-ui-approval';

/** Each prompt has the next serial number, and an answer names the one that it is for. */
export type ToPopup = ToWindow | { prompt: Prompt; serial: number };
export type FromPopup = { ready: string } | (Answer & { serial: number });

export interface CommandMessage {
  command: keyof Wallet['commands'];
  request: unknown;
}

/** From the offscreen page. It only starts the service worker, if Chrome has stopped that. */
export const WAKE = 'wake';

export type CommandReply = { result: unknown } | { error: Problem };
