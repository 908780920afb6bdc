// Co-signing another member's transaction. The nonces are only in memory, so no disk or backup can restore one for
// reuse.
import { GloamError } from '@gloam/protocol';
import {
  commitNonces,
  formatMessage,
  memberName,
  membersOf,
  type Nonces,
  ownKeyOf,
  parseAnyMessage,
  refuseMessage,
  signShares,
  wrongKind,
} from '@gloam/protocol/signing';
import { walletIn } from '@gloam/storage';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import type {
  CoordinatorRound1,
  CoordinatorRound2,
} from '@penumbra-zone/protobuf/penumbra/custody/threshold/v1/threshold_pb';
import { Mutex } from 'async-mutex';
import type { AskUser } from '../approvals/ask-user.ts';
import { summaryOf } from '../approvals/summary.ts';
import { ownCall } from '../commands/own-call.ts';
import type { Uses } from '../core.ts';
import { askToSign } from './ask-to-sign.ts';
import { signableOf, shareOf } from './outside.ts';

/** This member's latest answer. */
export interface CoSigning {
  round: 1 | 2;
  answer: string;
  /** What the user approved, in short. */
  lines: string[];
}

interface Kept extends CoSigning {
  effectHash: string;
  randomizers: string[];
  nonces?: Nonces;
}

export interface CoSignCommands {
  coSigning(request: object): Promise<{ name: string; threshold: number; members: string[]; current?: CoSigning }>;
  /**
   * Accepts either of a coordinator's two messages. The first needs the user's approval, and replaces any earlier one.
   */
  coSign(request: { message: string }): Promise<void>;
  endCoSigning(request: object): Promise<void>;
}

const CAVEAT = 'Another member planned this, and will send it. Your approval counts as one signature.';

export function coSignCommands(
  core: Uses<'ownOrigin' | 'stores' | 'clock' | 'keyring' | 'wallets'>,
  askUser: AskUser,
): CoSignCommands {
  const { keyring, stores } = core;
  const mutex = new Mutex();

  async function member() {
    const contents = await keyring.contents();
    const { id, signer } = walletIn(contents, contents.activeId);
    if (signer.kind !== 'threshold') throw new GloamError('failed_precondition', 'This wallet has no other members.');
    const place = `coSigning ${id}`;
    const read = async () => (await stores.session.get([place]))[place] as Kept | undefined;
    return { id, place, read, write: (kept: Kept) => stores.session.set({ [place]: kept }) };
  }

  async function answerFirst({ request }: CoordinatorRound1): Promise<void> {
    if (request.case !== 'plan')
      throw refuseMessage("Gloam co-signs transactions, and not a validator's definition or vote.");
    const { id, read, write } = await member();
    const call = { ...(await ownCall(core.wallets)), wallet: await core.wallets.open(id) };
    const summarize = async () => summaryOf(call, request.value, await keyring.contents());
    const summary = await summarize();
    const signable = await signableOf(request.value, call.wallet.fullViewingKey);
    const effectHash = bytesToHex(signable.effectHash);
    const known = await read();
    if (known?.effectHash === effectHash) {
      throw refuseMessage(
        'This is repeated: you have answered it. If the coordinator has started again, choose “Forget this one” first.',
      );
    }
    await askToSign(core, askUser, summary, CAVEAT, summarize);
    const { nonces, answer } = commitNonces(await shareOf(core, id), signable);
    const lines = summary.lines.length > 0 ? summary.lines : summary.transfers;
    await mutex.runExclusive(() =>
      write({
        round: 1,
        answer: formatMessage(answer),
        lines,
        effectHash,
        randomizers: signable.randomizers.map(bytesToHex),
        nonces,
      }),
    );
  }

  const answerSecond = (message: CoordinatorRound2): Promise<void> =>
    mutex.runExclusive(async () => {
      const { id, read, write } = await member();
      const { nonces, ...kept } = (await read()) ?? ({} as Kept);
      if (kept.round === 2)
        throw refuseMessage('This is repeated: you have given your second answer, and Gloam never gives two.');
      if (!nonces) {
        throw refuseMessage(
          'Gloam has no first answer for this, and forgets one when the browser closes. Ask the coordinator to start again.',
        );
      }
      const signable = { effectHash: hexToBytes(kept.effectHash), randomizers: kept.randomizers.map(hexToBytes) };
      // The answer can be read only after this write, which also erases the nonces.
      await write({
        ...kept,
        round: 2,
        answer: formatMessage(signShares(await shareOf(core, id), signable, nonces, message)),
      });
    });

  return {
    async coSigning() {
      const { id, read } = await member();
      const share = await shareOf(core, id);
      const kept = await read();
      const current = kept && { round: kept.round, answer: kept.answer, lines: kept.lines };
      return {
        name: memberName(ownKeyOf(share)),
        threshold: share.threshold,
        members: membersOf(share).map(memberName).sort(),
        current,
      };
    },

    async coSign({ message }) {
      const found = parseAnyMessage(message);
      if (found.kind === 'plan') return answerFirst(found.message);
      if (found.kind === 'packages') return answerSecond(found.message);
      throw wrongKind(found.kind, (await (await member()).read())?.round === 1 ? 'packages' : 'plan');
    },

    endCoSigning: () => mutex.runExclusive(async () => stores.session.remove([(await member()).place])),
  };
}
