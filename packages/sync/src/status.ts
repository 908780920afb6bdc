/** What sync is doing, or why it is not. The states after `synced` are failures, which it retries by itself. */
export type SyncState =
  /** Asking the node for its chain and its height. */
  | 'connecting'
  | 'syncing'
  /** Every block that the node has is committed, and the node is not behind. */
  | 'synced'
  /** The node does not answer, answers with errors, or breaks off its stream. */
  | 'node_unreachable'
  /** The node is behind this wallet or still catching up, or its last block is old, as when the chain has halted. */
  | 'node_stale'
  /** The node's gateway cuts every download off before the genesis block has arrived. */
  | 'line_too_slow'
  | 'wrong_chain'
  /** The node sent blocks that cannot be used: damaged, or out of order. */
  | 'bad_blocks'
  /** The tree root is not the chain's anchor, or the anchor's proof is false. Sync went back to the last good point. */
  | 'tree_mismatch'
  /** The node's header lacks the signatures of its own validators. */
  | 'bad_signatures'
  /**
   * Its validators cannot be linked to those that were trusted. Sync goes on if a spare agrees or the user consents.
   */
  | 'unlinked'
  /** A spare has another header, and neither is linked to validators that were trusted. */
  | 'nodes_disagree'
  | 'storage_failed'
  /** Something failed inside the wallet, as when a worker dies. */
  | 'failed';

/**
 * Whether the node has proved the committed tree root.
 * - `pending`: not asked yet, or the proof waits for the next block's header.
 * - `proven`: a recent root is the chain's anchor, by a proof under a header that the validators signed.
 * - `unproven`: the node gave no anchor, no proof, no header or no validators to check against.
 */
export type RootCheck = 'pending' | 'proven' | 'unproven';

/** Plain data that survives JSON, so that it can be posted between threads. */
export interface SyncStatus {
  state: SyncState;
  /** A plain sentence for the user. It never holds the node's URL or text from the node. */
  message: string;
  /** The last committed height. Absent until a first block is committed. */
  height?: number;
  /** The node's latest height, once known. */
  tip?: number;
  /** While syncing: the last block scanned, which the next commit will reach. For progress bars. */
  scannedHeight?: number;
  /** While the genesis block is scanned: how many of its payloads are done. */
  genesis?: { scanned: number; total: number };
  /** While the genesis block is downloaded: how many of its bytes have come. */
  download?: { received: number; total: number };
  /** How far this computer's clock is ahead of the chain's, or behind it if negative. Set only if it is minutes out. */
  clockErrorMs?: number;
  blocksPerSecond?: number;
  secondsLeft?: number;
  rootCheck: RootCheck;
  /** The latest height whose root was proven. */
  provenHeight?: number;
  /** Whether that proof covers every note that the wallet has. */
  isVerified?: boolean;
  /** Set if a spare node has shown a header that differs from the one that the trusted validators signed. */
  alarm?: string;
  /** While `unlinked`: the id of the validators that the user may accept. */
  offeredSet?: string;
  /** The average time between recent blocks. */
  blockSeconds?: number;
  /**
   * The number of the wallet's blocks whose transactions the node has not given yet. Balances do not depend on them.
   */
  missingTransactions?: number;
  /** The number of blocks whose transactions have not been fetched, whoever made them. */
  unfetchedBlocks?: number;
  /** Whether some of the wallet's blocks will not be fetched until the user chooses how. */
  needsHistoryChoice?: boolean;
}
