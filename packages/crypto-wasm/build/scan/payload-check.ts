// Checks a payload's authentication tag under the key derived from a secret: BLAKE2b, one ChaCha20 block and Poly1305.
// Nothing is decrypted here. The rare payload that passes is decrypted afterwards by the libraries.
import { i32, i64, type I32, type I64, type Pointer } from '../codegen/instructions.ts';
import { range, regroup } from '../codegen/limbs.ts';
import type { Body, Func, Module } from '../codegen/module.ts';

/** The columns and then the diagonals of a 4×4 state, which is the order of mixing in both BLAKE2b and ChaCha20. */
const QUARTERS = [0, 1].flatMap(slant =>
  range(4).map(i => range(4).map(row => 4 * row + ((i + slant * row) % 4)) as [number, number, number, number]),
);

// RFC 7693, sections 2.6 and 2.7.
const BLAKE_IV = [
  0x6a09e667f3bcc908n,
  0xbb67ae8584caa73bn,
  0x3c6ef372fe94f82bn,
  0xa54ff53a5f1d36f1n,
  0x510e527fade682d1n,
  0x9b05688c2b3e6c1fn,
  0x1f83d9abfb41bd6bn,
  0x5be0cd19137e2179n,
];
const BLAKE_SIGMA = [
  '0123456789abcdef',
  'ea489fd61c02b753',
  'b8c052fdae367194',
  '7931dcbe265a40f8',
  '905724afe1bc683d',
  '2c6a0b834d75fe19',
  'c51fed4a0763928b',
  'db7ec13950f4862a',
  '6fe9b308c2d714a5',
  'a2847615fb9e3cd0',
];

const ascii = (text: string): ArrayBuffer => Uint8Array.from(text, letter => letter.charCodeAt(0)).buffer;

/** The 32-byte BLAKE2b of eight words, personalized with `label` (RFC 7693, section 3). */
function blake2b(f: Body, label: string, message: readonly I64[]): I64[] {
  const parameters = [0x01010020n, 0n, 0n, 0n, 0n, 0n, ...new BigUint64Array(ascii(label))];
  const start = BLAKE_IV.map((word, i) => word ^ parameters[i]!);
  const lengthAndLastBlock = [0n, 0n, 0n, 0n, 64n, 0n, -1n, 0n];
  const v = [...start, ...BLAKE_IV.map((word, i) => word ^ lengthAndLastBlock[i]!)].map(word => f.let(i64.const(word)));
  const step = (a: number, b: number, d: number, rotation: number, word?: I64): void => {
    f.set(v[a]!, i64.add(word ? i64.add(v[a]!, word) : v[a]!, v[b]!));
    f.set(v[d]!, i64.rotr(i64.xor(v[d]!, v[a]!), rotation));
  };
  for (const round of range(12)) {
    const words = [...BLAKE_SIGMA[round % 10]!].map(digit => message[parseInt(digit, 16)]);
    QUARTERS.forEach(([a, b, c, d], i) => {
      step(a, b, d, 32, words[2 * i]);
      step(c, d, b, 24);
      step(a, b, d, 16, words[2 * i + 1]);
      step(c, d, b, 63);
    });
  }
  return range(4).map(i => f.let(i64.xor(i64.xor(v[i]!, v[i + 8]!), start[i]!)));
}

/** The one-time Poly1305 key, as eight 32-bit words: the start of ChaCha20's block 0 (RFC 8439, sections 2.3 and 2.6). */
function oneTimeKey(f: Body, key: readonly I64[], nonce: number): I64[] {
  const start: I32[] = [
    ...[...new Uint32Array(ascii('expand 32-byte k'))].map(i32.const),
    ...key.flatMap(word => [i32.wrap(word), i32.wrap(i64.shrU(word, 32))]),
    ...[0, nonce, 0, 0].map(i32.const),
  ];
  const x = start.map(word => f.let(word));
  const step = (a: number, b: number, d: number, leftRotation: number): void => {
    f.set(x[a]!, i32.add(x[a]!, x[b]!));
    f.set(x[d]!, i32.rotr(i32.xor(x[d]!, x[a]!), 32 - leftRotation));
  };
  f.for(0, 10, 1, () => {
    for (const [a, b, c, d] of QUARTERS) {
      step(a, b, d, 16);
      step(c, d, b, 12);
      step(a, b, d, 8);
      step(c, d, b, 7);
    }
  });
  return range(8).map(i => f.let(i64.extendU(i32.add(x[i]!, start[i]!))));
}

/** Propagates carries through unsigned limbs of `bits` bits. The carry out of the top limb is appended. */
function carryOut(f: Body, limbs: readonly I64[], bits: number): I64[] {
  let carried: I64 = i64.const(0);
  const low = limbs.map(limb => {
    const sum = f.let(i64.add(limb, carried));
    carried = i64.shrU(sum, bits);
    return f.let(i64.and(sum, 2 ** bits - 1));
  });
  return [...low, f.let(carried)];
}

/** Whether `length` bytes, a multiple of 16, are followed by their tag (RFC 8439, sections 2.5 and 2.8). */
function hasTag(f: Body, key: readonly I64[], ciphertext: Pointer, length: number): I32 {
  const clamp = [0x0fffffff, 0x0ffffffc, 0x0ffffffc, 0x0ffffffc];
  const r = regroup(
    clamp.map((mask, i) => i64.and(key[i]!, mask)),
    32,
    26,
    5,
  ).map(limb => f.let(limb));
  const h = range(5).map(() => f.let(i64.const(0)));
  /** h ← limbs. Anything above 2¹³⁰ is folded back in, since 2¹³⁰ is 5 modulo 2¹³⁰ − 5. */
  const fold = (limbs: readonly I64[]): void => {
    const carried = carryOut(f, limbs, 26);
    h.forEach((limb, i) => f.set(limb, i === 0 ? i64.add(carried[0]!, i64.mul(carried[5]!, 5)) : carried[i]!));
  };
  const absorb = (low: I64, high: I64): void => {
    const sum = regroup([low, high, i64.const(1)], 64, 26, 5).map((limb, i) => f.let(i64.add(limb, h[i]!)));
    const term = (i: number, k: number): I64 => i64.mul(sum[i]!, i <= k ? r[k - i]! : i64.mul(r[k - i + 5]!, 5));
    fold(
      range(5).map(k =>
        range(5)
          .map(i => term(i, k))
          .reduce((a, b) => i64.add(a, b)),
      ),
    );
    fold(h);
  };
  f.for(ciphertext, i32.add(ciphertext, length), 16, block =>
    absorb(f.let(i64.load(block)), f.let(i64.load(block, 8))),
  );
  absorb(i64.const(0), i64.const(length));

  // h is below twice the modulus, and reaches it just when h + 5 reaches 2¹³⁰. The tag keeps only the low 128 bits.
  const plus = (amount: I64): I64[] => carryOut(f, [i64.add(h[0]!, amount), ...h.slice(1)], 26);
  const reduced = plus(i64.mul(plus(i64.const(5))[5]!, 5));
  const tag = carryOut(
    f,
    regroup(reduced.slice(0, 5), 26, 32, 4).map((word, i) => i64.add(word, key[4 + i]!)),
    32,
  );
  return i64.eqz(
    range(4)
      .map(i => i64.xor(tag[i]!, i64.load32U(ciphertext, length + 4 * i)))
      .reduce((a, b) => i64.or(a, b)),
  );
}

export interface PayloadKind {
  /** The personalization of the hash that makes the key from the secret and the record's first 32 bytes. */
  readonly label: string;
  readonly nonce: number;
  readonly plaintextBytes: number;
}

/**
 * Defines `(secret, record)`, which returns 1 if the record is authentic and otherwise 0. A record is 32 bytes, the
 * ciphertext and its tag.
 */
export const definePayloadCheck = (module: Module, name: string, kind: PayloadKind): Func<['i32', 'i32'], 'i32'> =>
  module.func(name, ['i32', 'i32'], 'i32', (f, secret, record) => {
    const message = [secret, record].flatMap(address => range(4).map(i => f.let(i64.load(address, 8 * i))));
    const key = oneTimeKey(f, blake2b(f, kind.label, message), kind.nonce);
    f.return(hasTag(f, key, f.let(i32.add(record, 32)), kind.plaintextBytes));
  });
