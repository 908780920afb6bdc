// Each kind of signer: how a wallet is set up for it, and how it answers the wallet's turn.
import { BASEPOINT, effectHashOf, fieldBytes, Fr, identifierOf, multiply, reduceToFr } from '@gloam/crypto-wasm';
import {
  commitNonces,
  formatMessage,
  formatReply,
  LEDGER,
  ownKeyOf,
  parseMessage,
  parseRequest,
  randomizersOf,
  signShares,
} from '@gloam/protocol/signing';
import { formatViewingKey } from '@gloam/protocol';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { stringify } from 'smol-toml';
import { authorize, FULL_VIEWING_KEY, PHRASE, SIGNING_KEY } from './keys.ts';

// A short list then takes several parts.
LEDGER.actions = 6;

const viewingKey = formatViewingKey(FULL_VIEWING_KEY.inner);

/** The user's key, dealt out to two members who must both sign. */
function dealShares() {
  const slope = 377n;
  const members = ['01', '02'].map(byte => {
    const signing_key = byte.repeat(32);
    const key = ownKeyOf({ signing_key });
    const part = Fr.add(SIGNING_KEY, Fr.mul(slope, reduceToFr(hexToBytes(identifierOf(key)))));
    return { signing_key, key, part };
  });
  const verifying_shares = Object.fromEntries(
    members.map(({ key, part }) => [bytesToHex(key), bytesToHex(multiply(BASEPOINT, part))]),
  );
  return members.map(({ signing_key, part }) => ({
    threshold: 2,
    fvk: viewingKey,
    spend_key_share: bytesToHex(fieldBytes(part)),
    signing_key,
    verifying_shares,
  }));
}

const [ownShare, otherShare] = dealShares();

export const WALLETS = {
  phrase: { phrase: PHRASE },
  ledger: { viewingKey, signer: 'ledger' },
  offline: { viewingKey, signer: 'offline' },
  threshold: { pcliConfig: stringify({ custody: { backend: 'Threshold', ...ownShare } }) },
};

/** Gives a function that answers a turn, or gives nothing if it cannot. `onSigned` is told each plan that it signs. */
export function createOutsideSigner(onSigned) {
  /** By the payment's key, what the other member keeps between its two answers. */
  const rounds = new Map();

  async function coSign({ round, message }, key) {
    if (round === 2) {
      const kept = rounds.get(key);
      rounds.delete(key);
      return kept && formatMessage(signShares(otherShare, kept.job, kept.nonces, parseMessage(message, 'packages')));
    }
    const plan = parseMessage(message, 'plan').request.value;
    const job = { effectHash: await effectHashOf(plan, FULL_VIEWING_KEY), randomizers: randomizersOf(plan).flat() };
    const { nonces, answer } = commitNonces(otherShare, job);
    rounds.set(key, { job, nonces });
    onSigned(plan, job.effectHash);
    return formatMessage(answer);
  }

  return async (step, key) => {
    if (step.signer === 'threshold') return coSign(step, key);
    const plan =
      step.signer === 'ledger' ? TransactionPlan.fromBinary(hexToBytes(step.plan)) : parseRequest(step.request).plan;
    const authorization = await authorize(plan);
    onSigned(plan, authorization.effectHash.inner);
    return formatReply(authorization);
  };
}
