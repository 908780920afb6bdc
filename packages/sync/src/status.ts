/** What sync is doing, or why it is not. After each state below `synced` it tries again by itself. */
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
  /** Its validators cannot be linked to those that were trusted. A spare's word or the user's consent lets sync go on. */
  | 'unlinked'
  /** A spare has another header, and neither is linked to validators that were trusted. */
  | 'nodes_disagree'
  | 'storage_failed'
  /** The wallet's own work failed, as when a worker dies. */
  | 'failed';

/**
 * How far the node has backed the committed tree root.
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
  /** How far this computer's clock is ahead of the chain's, or behind it if negative, when that is by minutes. */
  clockErrorMs?: number;
  blocksPerSecond?: number;
  secondsLeft?: number;
  rootCheck: RootCheck;
  /** The latest height whose root was proven. */
  provenHeight?: number;
  /** Whether that proof covers every note that the wallet has. */
  isVerified?: boolean;
  /** A spare node has shown another header than the one that the trusted validators signed. */
  alarm?: string;
  /** While `unlinked`: the id of the validators that the user may accept. */
  offeredSet?: string;
  /** The chain's recent pace. */
  blockSeconds?: number;
  /** Blocks of ours whose transactions the node has not given yet. Balances do not depend on them. */
  missingTransactions?: number;
  /** Anyone's blocks whose transactions have not been fetched. */
  unfetchedBlocks?: number;
  /** Whether some of ours will not be fetched until the user chooses how. */
  needsHistoryChoice?: boolean;
}
