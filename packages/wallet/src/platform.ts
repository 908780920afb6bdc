// The platform services that an app passes to `createWallet`.
import type { Databases, KeyValueStore, Slot } from '@gloam/storage';
import type { Answer, Prompt, ToWindow } from './prompts.ts';

export interface Stores {
  /** On disk. */
  local: KeyValueStore;
  /** In memory only, and for as long as the app runs: it holds keys. */
  session: KeyValueStore;
  /** For the vault's second copy. It should fail independently of `local`. */
  secondCopy: Slot;
  databases: Databases;
}

/** The window in which the user answers one request. */
export interface ApprovalWindow {
  /** Aborts when the user closes it. */
  closed: AbortSignal;
  send(message: ToWindow): void;
  /** Shows the prompt and waits for the user. A decision about any other prompt is ignored. Closing is a denial. */
  ask(prompt: Prompt): Promise<Answer>;
  close(): void;
}

export interface Approver {
  /** Resolves once the window is ready, or has been closed. The wallet has at most one open. */
  open(signal: AbortSignal): Promise<ApprovalWindow>;
}

export interface Clock {
  /** In milliseconds since 1970. */
  now: () => number;
  /** Replaces the single alarm, which must fire even if the app was stopped meanwhile. */
  setAlarm(time: number | undefined): Promise<unknown>;
  onAlarm(listener: () => void): void;
  /** Keeps the app from being stopped for idleness, until the returned function is called. */
  keepAwake: () => () => void;
}

export interface Workers {
  /**
   * Passes `port` to the function that `createEngine` returned, starting the engine's thread if need be. Settles when
   * the engine is gone.
   */
  attach(port: MessagePort): Promise<void>;
}
