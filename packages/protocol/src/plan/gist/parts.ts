import type { DepthPicture } from '../../trade/depth.ts';

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

/** The expected output of the plan's swaps in one direction, in a form that can be compared with a later quote. */
export interface SwapQuote {
  /** The `assetKey` of the asset sold, then that of the asset bought. */
  direction: string;
  /** In base units. Absent if the node gave no price. */
  output?: string;
  /** The output, formatted for display. */
  text: string;
}

/**
 * The summary of some of a plan's actions, for the first screen of its approval. All its text is sanitized for display.
 */
export interface GistPart {
  lines: string[];
  facts?: [name: string, value: string][];
  /** The expected output of each swap. The plan cannot guarantee it. */
  estimates?: { account: number; amount: string; caveat: string }[];
  quotes?: SwapQuote[];
  pictures?: DepthPicture[];
  /** These go below the first screen. */
  tables?: Table[];
}
