// A light client, which accepts a header only if the chain's validators signed it. No RPC returns a past validator set,
// so it cannot bisect. It keeps one trusted set, and moves to a new one if enough of the trusted set signed for that.
import type { CallOptions } from '@connectrpc/connect';
import { fetchValidators, type NodeClient } from '@gloam/node';
import {
  duration,
  headerHash,
  type HeaderValidity,
  logError,
  type SignedBlock,
  signersOf,
  timeOf,
  validatorsHash,
  verifyHeader,
  type ConsensusValidator,
  validatorSetOf,
  hasTrustedThird,
} from '@gloam/protocol';
import { put, tables, type WalletDatabase } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import type { Commit, Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { Mutex } from 'async-mutex';
import { DISAGREEMENT, UntrustedHeader } from './failure.ts';

/** Within the seven days for which mainnet's validators stay bonded. The node's own figure could be a lie. */
const TRUSTING_PERIOD_MS = 5 * 86_400_000;
/** A spare that gives no answer is asked again at this many later checks, and then only if a header needs it. */
const SPARE_TRIES = 3;

export interface LightClient {
  /**
   * Returns false if the header's validator set is not available. Throws `UntrustedHeader` if the header fails a check.
   */
  verify(header: Header, commit: Commit, options: CallOptions): Promise<boolean>;
}

interface Options {
  node: NodeClient;
  spares: NodeClient[];
  spareTimeoutMs: number;
  chainId: string;
  /** Each stores the trusted set, so a wallet that is added later starts from the set that the others trust. */
  databases: WalletDatabase[];
  now: () => number;
  onDisagreement: () => void;
}

const votersOf = ({ voters }: tables.TrustedSet): ConsensusValidator[] =>
  voters.map(([key, power]) => ({ key: hexToBytes(key), power: BigInt(power) }));

/**
 * The trusted set's age is measured by the local clock and by the headers' times, and the greater counts. So a clock
 * that is set wrong cannot extend the trust.
 */
function verifyAgainstTrusted(known: tables.TrustedSet, block: SignedBlock, now: number): HeaderValidity {
  const trusted = { height: BigInt(known.height), time: known.time, voters: votersOf(known) };
  const passed = Math.max(now - known.seenAt, timeOf(block.header) - known.time);
  if (block.header.height > trusted.height && timeOf(block.header) > trusted.time) {
    return verifyHeader(trusted, block, {
      now: known.time + passed,
      trustingPeriodMs: TRUSTING_PERIOD_MS,
      clockDriftMs: 1,
    });
  }
  // A node may be a little behind the last one, and a test chain may have begun again.
  const signers = signersOf(block);
  if (!signers) return 'invalid';
  if (passed >= TRUSTING_PERIOD_MS) return 'expired';
  return hasTrustedThird(trusted.voters, signers) ? 'valid' : 'unlinked';
}

function explainGap(validity: 'expired' | 'unlinked', known: tables.TrustedSet, { height }: Header): string {
  const why =
    validity === 'expired'
      ? `Gloam last verified the chain over ${duration(TRUSTING_PERIOD_MS / 1000)} ago, and cannot tell whether the validators of then are still bonded.`
      : 'Too few of the validators that Gloam knew have signed it. That happens when the chain restarts, and when a node invents one.';
  return `Gloam cannot link this node's block ${height} to block ${known.height}, the last that it verified. ${why}`;
}

/** The set that matches the header's `validatorsHash`: the trusted one, or else the node's current one. */
async function votersNamedBy(
  header: Header,
  known: tables.TrustedSet | undefined,
  node: NodeClient,
  options: CallOptions,
): Promise<ConsensusValidator[] | undefined> {
  const isNamed = (voters: ConsensusValidator[]): boolean => equalBytes(validatorsHash(voters), header.validatorsHash);
  if (known && isNamed(votersOf(known))) return votersOf(known);
  const present = validatorSetOf(await fetchValidators(node, options));
  return isNamed(present) ? present : undefined;
}

/** Accepts only a header that links to the set that is already trusted. It stores nothing, and raises no alarm. */
export const readOnlyLightClient = (
  known: tables.TrustedSet,
  { node, chainId, now }: Pick<Options, 'node' | 'chainId' | 'now'>,
): LightClient => ({
  async verify(header, commit, options) {
    const voters = await votersNamedBy(header, known, node, options);
    return (
      !!voters &&
      header.chainId === chainId &&
      verifyAgainstTrusted(known, { header, commit, voters }, now()) === 'valid'
    );
  },
});

export function createLightClient({
  node,
  spares,
  spareTimeoutMs,
  chainId,
  databases,
  now,
  onDisagreement,
}: Options): LightClient {
  const mutex = new Mutex();
  const triesLeft = new Map(spares.map(spare => [spare, SPARE_TRIES]));

  /**
   * Whether a spare node is on the same chain, or undefined if it does not answer. A forger can claim a block that no
   * spare has yet, so in that case the spare's validators must be among the block's signers.
   */
  async function agrees(spare: NodeClient, block: SignedBlock, options: CallOptions): Promise<boolean | undefined> {
    // A spare is expected to refuse a block that it does not have. If it is down, the next request logs that.
    const reply = await spare.tendermint
      .getBlockByHeight({ height: block.header.height }, options)
      .catch(() => undefined);
    if (reply?.block?.header) return equalBytes(headerHash(reply.block.header), headerHash(block.header));
    const validators = await fetchValidators(spare, options).catch((error: unknown) => {
      if (!options.signal?.aborted) logError("Could not fetch a spare node's validators", error);
      return [];
    });
    const voters = validatorSetOf(validators);
    return voters.length > 0 ? hasTrustedThird(voters, signersOf(block)!) : undefined;
  }

  /** For each spare that answers, whether it has the same chain. */
  async function askSpares(block: SignedBlock, isNeeded: boolean, { signal }: CallOptions): Promise<boolean[]> {
    const answers = spares.map(async spare => {
      const left = triesLeft.get(spare)!;
      if (left <= 0 && !isNeeded) return [];
      const answer = await agrees(spare, block, { signal, timeoutMs: spareTimeoutMs });
      triesLeft.set(spare, answer === undefined ? left - 1 : 0);
      return answer ?? [];
    });
    return (await Promise.all(answers)).flat();
  }

  async function verify(header: Header, commit: Commit, options: CallOptions): Promise<boolean> {
    const stored = await Promise.all(databases.map(database => database.get(tables.trustedSet)));
    const [known] = stored.filter(each => each !== undefined).sort((a, b) => b.time - a.time);
    const voters = await votersNamedBy(header, known, node, options);
    if (!voters) return false;

    const block = { header, commit, voters };
    let validity: HeaderValidity | 'first use';
    if (known) validity = verifyAgainstTrusted(known, block, now());
    else validity = signersOf(block) ? 'first use' : 'invalid';
    if (validity === 'invalid' || header.chainId !== chainId) {
      throw new UntrustedHeader(
        'bad_signatures',
        `The node's block ${header.height} is not signed by two thirds of its validators. Choose another node.`,
      );
    }
    const agreements = await askSpares(block, validity !== 'valid', options);
    options.signal?.throwIfAborted();
    if (agreements.includes(false)) {
      // A spare alone cannot stop a chain that the trusted validators have signed.
      if (validity !== 'valid') throw new UntrustedHeader('nodes_disagree', DISAGREEMENT);
      onDisagreement();
    }

    const set: tables.TrustedSet = {
      height: Number(header.height),
      time: timeOf(header),
      seenAt: now(),
      voters: voters.map(({ key, power }) => [bytesToHex(key), String(power)]),
    };
    const store = (write: ReturnType<typeof put>) => Promise.all(databases.map(database => database.commit([write])));
    if (known && (validity === 'expired' || validity === 'unlinked') && agreements.length === 0) {
      const id = bytesToHex(header.validatorsHash);
      await store(put(tables.offeredSet, { ...set, id }));
      throw new UntrustedHeader('unlinked', explainGap(validity, known, header), id);
    }
    const keepsKnown = known && validity === 'valid' && set.time <= known.time;
    await store(put(tables.trustedSet, keepsKnown ? known : set));
    return true;
  }

  return { verify: (...request) => mutex.runExclusive(() => verify(...request)) };
}
