import { TendermintProxyService } from '@penumbra-zone/protobuf';
import { count, duration } from '../format.ts';
import { serviceClient } from '../services.ts';
import { useUnlocked } from '../wallet-state.ts';
import { useRead } from './read.ts';

/** Mainnet's target, for when the node does not tell. */
const USUAL_BLOCK_SECONDS = 5;
const SAMPLE_BLOCKS = 100n;

const tendermint = serviceClient(TendermintProxyService);

export async function readBlockTime(height: bigint, signal: AbortSignal): Promise<Date> {
  const time = (await tendermint.getBlockByHeight({ height }, { signal })).block?.header?.time;
  if (!time) throw new Error("The node did not give the block's time.");
  return time.toDate();
}

async function readBlockSeconds(signal: AbortSignal): Promise<number> {
  const { latestBlockHeight = 0n, latestBlockTime } = (await tendermint.getStatus({}, { signal })).syncInfo ?? {};
  // The first block has the time of the genesis file, which may be long before the chain started.
  const from = latestBlockHeight > SAMPLE_BLOCKS + 2n ? latestBlockHeight - SAMPLE_BLOCKS : 2n;
  if (!latestBlockTime || from >= latestBlockHeight) return USUAL_BLOCK_SECONDS;
  const elapsed = latestBlockTime.toDate().getTime() - (await readBlockTime(from, signal)).getTime();
  return elapsed / 1000 / Number(latestBlockHeight - from);
}

/** Says how long a number of blocks takes, at the chain's recent pace. */
export function useDurationOf(): (blocks: number | bigint) => string {
  const { data: seconds = USUAL_BLOCK_SECONDS } = useRead(['block seconds'], signal =>
    readBlockSeconds(signal).catch(() => USUAL_BLOCK_SECONDS),
  );
  return blocks => `about ${duration(Number(blocks) * seconds)}`;
}

export function useTimeUntil(): (height: bigint) => string {
  const [{ sync }, durationOf] = [useUnlocked(), useDurationOf()];
  return height =>
    `${durationOf(Math.max(1, Number(height) - (sync?.tip ?? sync?.height ?? 0)))} (block ${count(height)})`;
}
