// How a screen has the service worker take plans through approval, proving and broadcast. All of it travels as JSON.
import type { JsonValue } from '@bufbuild/protobuf';

/** The page sends one `SendRequest`, and is sent a `Sending` after each step. */
export const SENDING_PORT = 'gloam-ui-sending';

/** `resume` asks for one that a closed page began. If there is none, the port is closed. */
export type SendRequest = { title: string; plans: JsonValue[] } | 'resume';

export interface Sending {
  title: string;
  /** How many transactions there are. They go one at a time. */
  total: number;
  confirmed: { id: string; height: number }[];
  step: 'approval' | 'proving' | 'broadcast' | 'done' | 'failed';
  /** While proving, from 0 to 1. */
  proved?: number;
  problem?: string;
  /** Whether it failed only because the chain had moved on from the plan. */
  isStale?: boolean;
}
