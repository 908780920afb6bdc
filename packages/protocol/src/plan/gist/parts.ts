import type { DepthPicture } from '../../trade/depth.ts';

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

/** What some of a plan's actions come to, for the first screen of its approval. All of it is safe to show. */
export interface GistPart {
  lines: string[];
  facts?: [name: string, value: string][];
  /** What a swap should bring. No plan can promise it. */
  estimates?: { account: number; amount: string; caveat: string }[];
  pictures?: DepthPicture[];
  /** These go below the first screen. */
  tables?: Table[];
}
