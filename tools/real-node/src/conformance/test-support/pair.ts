// A real node and a devnet with the same genesis. The real node produces blocks on its own clock, and the devnet is
// advanced to match its height.
import { UInt64Value } from '@bufbuild/protobuf';
import { Code, ConnectError } from '@connectrpc/connect';
import { startDevnet } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { sha256 } from '@noble/hashes/sha2.js';
import { typeRegistry } from '@penumbra-zone/protobuf';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { startRealNode } from '../../index.ts';

const BLOCK_TIME_MS = 200;

/** The real node's errors when arkworks cannot parse a proof. The devnet only reports that it does not verify. */
const UNREADABLE_PROOF = /error deserializing compressed proof|the input buffer contained|the call expects empty flags/;

/** Matches the node's current height in a log. The real node's height can advance during a request. */
const PRESENT = /block height '\d+'/;

const jsonOf = reply => {
  if (!reply?.toJson) return reply;
  // JSON reads well in a diff, but leaves out any field that our copy of the protocol does not know.
  const json = reply.toJson({ typeRegistry });
  const unknownBytes = reply.toBinary().length - reply.toBinary({ writeUnknownFields: false }).length;
  return unknownBytes > 0 ? { ...json, unknownBytes } : json;
};

/** What a client gets from a call, as plain data: the reply, a stream's replies, or the error. */
export async function outcomeOf(call, onStreamStart = () => {}) {
  try {
    const pending = call();
    if (!(Symbol.asyncIterator in pending)) return jsonOf(await pending);
    const replies = [];
    for await (const reply of pending) {
      replies.push(reply);
      if (replies.length === 1) onStreamStart();
    }
    return replies.map(jsonOf);
  } catch (error) {
    if (!(error instanceof ConnectError)) throw error;
    // The real node ends some messages with a path on the machine that built it.
    return { error: Code[error.code], message: error.rawMessage.replace(/\s+Location:.*/s, '') };
  }
}

export async function startPair(genesis) {
  const realNode = await startRealNode({ genesis, blockTimeMs: BLOCK_TIME_MS });
  const real = { ...clientsOf(realNode.url), url: realNode.url };

  // The launcher gave the first validator CometBFT's key, so the devnet gets that one too.
  const same = structuredClone(genesis);
  const [first] = same.stakeContent.validators;
  const identityKey = { ik: Buffer.from(first.identityKey.ik, 'base64') };
  const { validatorInfo } = await real.stake.getValidatorInfo({ identityKey });
  first.consensusKey = Buffer.from(validatorInfo.validator.consensusKey).toString('base64');
  const devnetNode = await startDevnet({ genesis: same, blockTimeMs: 0 });
  const devnet = { ...clientsOf(devnetNode.url), url: devnetNode.url };

  /** The application's height. CometBFT's status runs ahead of it. */
  async function realHeight() {
    const { value } = await real.storage.keyValue({ key: 'sct/block_manager/block_height' });
    return UInt64Value.fromBinary(value.value).value;
  }

  function leadTo(height) {
    const behind = height - devnetNode.produceBlocks(0);
    if (behind < 0n) throw new Error(`The devnet is past height ${height} already.`);
    devnetNode.produceBlocks(Number(behind));
  }

  /** Both nodes' outcomes for `call(clients, height)`, asked at one height. */
  async function ask(call) {
    for (;;) {
      const height = await realHeight();
      // A stream reads one snapshot, so a block that comes after its first reply does not matter.
      let heightAfter;
      const fromReal = await outcomeOf(
        () => call(real, height),
        () => {
          heightAfter = realHeight();
        },
      );
      if ((await (heightAfter ?? realHeight())) !== height) continue;
      leadTo(height);
      return { real: fromReal, devnet: await outcomeOf(() => call(devnet, height)) };
    }
  }

  const broadcast = (node, params) => outcomeOf(() => node.tendermint.broadcastTxSync({ params }));

  /** Has the real node commit a transaction, and then the devnet at the same height. */
  async function commit(transaction) {
    const params = transaction.toBinary();
    const hash = sha256(params);
    const admitted = await broadcast(real, params);
    expect(admitted).toEqual({ hash: Buffer.from(hash).toString('base64') });
    const { height } = await vi.waitFor(() => real.tendermint.getTx({ hash }), { timeout: 60_000 });
    leadTo(height - 1n);
    expect(await broadcast(devnet, params)).toEqual(admitted);
    leadTo(height);
    return { hash, height };
  }

  /**
   * Broadcasts bytes that both nodes must reject, and asserts that they give the same reason. The real node's log may
   * be longer, since it can end with an error from a Rust library.
   */
  async function expectSameRefusal(params) {
    leadTo(await realHeight());
    const [theirs, ours] = await Promise.all([broadcast(real, params), broadcast(devnet, params)]);
    expect({ ...ours, log: undefined }).toEqual({ ...theirs, log: undefined });
    if (theirs.error) return theirs;
    expect(theirs.code).toBe('1');
    const [theirLog, ourLog] = [theirs, ours].map(({ log }) => log.replace(PRESENT, 'now'));
    if (UNREADABLE_PROOF.test(theirLog)) expect(ourLog).toMatch(/check_stateless failed: .*proof did not verify$/);
    else expect(`${ourLog}:`).toBe(`${theirLog}:`.slice(0, ourLog.length + 1));
    return theirs;
  }

  return {
    commit,
    expectSameRefusal,
    real,
    devnet,
    ask,
    leadTo,
    realHeight,

    /** Asserts that both give the same outcome, once `view` has dropped what must differ. Returns the real node's. */
    async expectSame(call, view = outcome => outcome) {
      const outcomes = await ask(call);
      expect(view(outcomes.devnet)).toEqual(view(outcomes.real));
      return outcomes.real;
    },

    async reach(height) {
      while ((await realHeight()) < height) await sleep(BLOCK_TIME_MS / 3);
      leadTo(await realHeight());
    },

    stop: () => Promise.all([realNode.stop(), devnetNode.stop()]),
  };
}
