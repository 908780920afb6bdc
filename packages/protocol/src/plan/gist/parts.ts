import type { DepthPicture } from '../../trade/depth.ts';

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

/** What the plan's swaps in one direction should bring, in a form that can be compared with a later quote. */
export interface SwapQuote {
  /** The keys of the asset that is sold and of the one that is bought. */
  direction: string;
  /** In base units. Absent if the node gave no price. */
  output?: string;
  /** The output in words. */
  text: string;
}

/** What some of a plan's actions come to, for the first screen of its approval. All of it is safe to show. */
export interface GistPart {
  lines: string[];
  facts?: [name: string, value: string][];
  /** What a swap should bring. No plan can promise it. */
  estimates?: { account: number; amount: string; caveat: string }[];
  quotes?: SwapQuote[];
  pictures?: DepthPicture[];
  /** These go below the first screen. */
  tables?: Table[];
}
