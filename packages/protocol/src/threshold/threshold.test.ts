// Members who are all Gloam. e2e/signers/threshold.spec.ts has pcli's crate as one of them.
import { fieldBytes, parseViewingKey, randomizedKey, verifySignature } from '@gloam/crypto-wasm';
import { stringify } from 'smol-toml';
import { beforeAll, expect, it } from 'vitest';
import { parseTypedViewingKey } from '../typed-viewing-key.ts';
import { commitNonces, signShares } from './co-sign.ts';
import { NOTHING_GATHERED, signaturesFrom, takeAnswer } from './coordinate.ts';
import { firstMessageOf, secondMessageOf, shareFrom, startKeyGeneration, takeKeyMessage } from './make-key.ts';
import { formatMessage, parseMessage } from './messages.ts';
import { parsePcliConfig } from './share.ts';

const exchange = (members, messageOf) =>
  members.map(own =>
    members
      .filter(other => other !== own)
      .map(messageOf)
      .reduce(takeKeyMessage, own),
  );
function makeKey(threshold, size) {
  const fresh = Array.from({ length: size }, () => startKeyGeneration(threshold, size));
  const introduced = exchange(fresh, firstMessageOf);
  return { fresh, introduced, shares: exchange(introduced, secondMessageOf).map(shareFrom) };
}
const someJob = () => ({
  effectHash: crypto.getRandomValues(new Uint8Array(64)),
  randomizers: [fieldBytes(7n), fieldBytes(2n ** 200n)],
});
/** Changes the first letter of a field's bytes. */
const altered = (line, field) =>
  line.replace(new RegExp(`("${field}":")(.)`), (_, start, letter) => start + (letter === 'A' ? 'B' : 'A'));

let group, strangers;
beforeAll(() => ([group, strangers] = [makeKey(3, 4), makeKey(2, 2)]));

function untilSecondRound([coordinator, ...others], signable) {
  const firsts = others.map(share => commitNonces(share, signable));
  const gathering = firsts.reduce(
    (known, { answer }) => takeAnswer(coordinator, signable, known, formatMessage(answer)),
    NOTHING_GATHERED,
  );
  const packages = parseMessage(gathering.packages, 'packages');
  return {
    firsts,
    gathering,
    packages,
    seconds: others.map((share, i) => formatMessage(signShares(share, signable, firsts[i].nonces, packages))),
  };
}

it('gives every member the same wallet, and any three of four can sign for it', () => {
  const { shares } = group;
  expect(new Set(shares.map(({ fvk }) => fvk)).size).toBe(1);
  const { ak } = parseViewingKey(parseTypedViewingKey(shares[0].fvk));
  for (const signers of [shares.slice(0, 3), shares.slice(1).reverse()]) {
    const signable = someJob();
    const { gathering, seconds } = untilSecondRound(signers, signable);
    const short = takeAnswer(signers[0], signable, gathering, seconds[0]);
    expect(signaturesFrom(signers[0], signable, short)).toBeUndefined();
    const signatures = signaturesFrom(
      signers[0],
      signable,
      takeAnswer(signers[0], signable, short, `Here:\r\n> ${seconds[1].replace(/.{70}/g, '$&\r\n> ')}`),
    );
    expect(
      signable.randomizers.map((each, i) =>
        verifySignature(randomizedKey(ak, each), signable.effectHash, signatures[i]),
      ),
    ).toEqual([true, true]);
  }
});

it('refuses by name a message of making the key that is wrong', () => {
  const { fresh, introduced } = group;
  const first = firstMessageOf(fresh[1]);
  const second = secondMessageOf(introduced[1]);
  for (const [making, message, why] of [
    [fresh[1], first, 'your own'],
    [takeKeyMessage(fresh[0], first), first, /repeated.*member [\da-f]{8}/],
    [fresh[0], altered(first, 'proofOfKnowledge'), 'altered'],
    [fresh[0], altered(first, 'vk'), 'altered'],
    [fresh[0], first.slice(0, -9), 'cut off'],
    [fresh[0], firstMessageOf(strangers.fresh[0]), 'that 2 must'],
    [fresh[0], second, 'waiting for a first message'],
    [introduced[0], firstMessageOf(startKeyGeneration(3, 4)), 'stranger'],
    [introduced[0], secondMessageOf(strangers.introduced[0]), 'stranger'],
    [introduced[0], altered(second, 'nullifier'), 'altered since member'],
    [takeKeyMessage(introduced[0], second), second, 'repeated'],
    [
      [altered(first, 'nullifierCommitment'), ...fresh.slice(2).map(firstMessageOf)].reduce(takeKeyMessage, fresh[0]),
      second,
      'start again',
    ],
  ]) {
    expect(() => takeKeyMessage(making, message)).toThrow(why);
  }
  expect(() => startKeyGeneration(1, 3)).toThrow('at least 2');
});

it('refuses by name a message of signing that is wrong', () => {
  const signers = group.shares.slice(0, 3);
  const signable = someJob();
  const now = untilSecondRound(signers, signable);
  const other = untilSecondRound(signers, someJob());
  const first = formatMessage(now.firsts[0].answer);
  const take = (gathering, message) => takeAnswer(signers[0], signable, gathering, message);
  for (const [gathering, message, why] of [
    [NOTHING_GATHERED, altered(first, 'element'), 'altered since member'],
    [take(NOTHING_GATHERED, first), first, 'repeated'],
    [NOTHING_GATHERED, formatMessage(commitNonces(strangers.shares[0], signable).answer), 'stranger'],
    [
      NOTHING_GATHERED,
      formatMessage(commitNonces(signers[1], { randomizers: [fieldBytes(1n)] }).answer),
      'another plan',
    ],
    [NOTHING_GATHERED, now.seconds[0], "waiting for a co-signer's first"],
    [now.gathering, formatMessage(commitNonces(group.shares[3], signable).answer), 'need not sign'],
    [now.gathering, other.seconds[0], /member [\da-f]{8} is for another plan/],
    [now.gathering, altered(now.seconds[0], 'scalar'), 'altered since member'],
    [take(now.gathering, now.seconds[0]), now.seconds[0], 'repeated'],
  ]) {
    expect(() => take(gathering, message)).toThrow(why);
  }
  const answer = packages => signShares(signers[1], signable, now.firsts[0].nonces, packages);
  expect(() => answer(other.packages)).toThrow('another plan');
  expect(() => answer(parseMessage(altered(now.gathering.packages, 'identifier'), 'packages'))).toThrow('stranger');
});

it("reads a share from pcli's config, and refuses one whose keys do not fit", () => {
  const [share, other] = group.shares;
  const config = custody =>
    `\ufeff${stringify({ custody: { backend: 'Threshold', ...custody } }).replaceAll('\n', '\r\n')}`;
  expect(parsePcliConfig(config({ ...share, signing_key: share.signing_key.toUpperCase() }))).toEqual(share);
  expect(parsePcliConfig(`\`\`\`toml\n${config(share).replaceAll(' ', '\u00a0')}\n\`\`\``)).toEqual(share);
  for (const wrong of [
    { spend_key_share: other.spend_key_share },
    { fvk: strangers.shares[0].fvk },
    { threshold: 2 },
    { threshold: 5 },
  ]) {
    expect(() => parsePcliConfig(config({ ...share, ...wrong }))).toThrow('do not fit');
  }
  expect(() => parsePcliConfig(config({ backend: 'Encrypted' }))).toThrow('encrypted');
  expect(() => parsePcliConfig(config({ backend: 'SoftKms' }))).toThrow('no share');
  expect(() => parsePcliConfig('{')).toThrow('not pcli');
});
