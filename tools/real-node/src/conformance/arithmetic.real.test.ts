import { fixedPoint, GloamError, stakeRates as stake, toAmount, trading } from '@gloam/protocol';
import { bytesToNumberBE, numberToBytesBE } from '@noble/curves/utils.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { askCrate } from './test-support/ask-crate.ts';

const SAMPLES = 2000;

/** Numbers of every length up to `bits`, and those next to a power of two. */
const upTo = bits =>
  fc.oneof(
    fc.nat(bits).chain(length => fc.bigInt(0n, (1n << BigInt(length)) - 1n)),
    fc
      .tuple(fc.constantFrom(0, 1, 63, 64, 80, 127, 128, 129, 192, 255, 256), fc.bigInt(-1n, 1n))
      .map(([exponent, offset]) => BigInt.asUintN(bits, (1n << BigInt(exponent)) + offset)),
  );

const fixed = upTo(256);
const amount = upTo(128);
const fee = fc.oneof(fc.bigInt(0n, 5000n), fc.constantFrom(0n, 1n, 30n, 5000n, 9999n, 10_000n));
const coefficient = fc.oneof(amount, upTo(80), fc.bigInt(1n, 10n));
const share = fc.bigInt(0n, stake.RATE_SCALE + 1n);

const ofPhi = (compute, ...more) => [
  [fee, coefficient, coefficient, ...more],
  (fee, p, q, ...rest) => compute({ fee: Number(fee), p, q }, ...rest),
];
const ofRate = compute => [
  [fc.oneof(amount, fc.bigInt(50_000_000n, 200_000_000n)), amount],
  (rate, tokens) => compute({ validatorExchangeRate: toAmount(rate) }, tokens),
];

/** The functions of app/src/dex_oracle.rs: the arguments of each, and our side of it. */
const FUNCTIONS = {
  add: [[fixed, fixed], fixedPoint.add],
  subtract: [[fixed, fixed], fixedPoint.subtract],
  multiply: [[fixed, fixed], fixedPoint.multiply],
  divide: [[fixed, fixed], fixedPoint.divide],
  roundDown: [[fixed], fixedPoint.roundDown],
  roundUp: [[fixed], fixedPoint.roundUp],
  applyToAmount: [[fixed, amount], fixedPoint.applyToAmount],
  gamma: ofPhi(trading.gamma),
  effectivePrice: ofPhi(trading.effectivePrice),
  effectivePriceInverse: ofPhi(trading.effectivePriceInverse),
  flippedPriceKey: ofPhi(phi => bytesToNumberBE(trading.effectivePriceKeyBytes(trading.flip(phi)))),
  convertToLambda2: ofPhi(trading.convertToLambda2, fixed),
  convertToDelta1: ofPhi(trading.convertToDelta1, fixed),
  fill: ofPhi(
    (phi, delta1, r1, r2) => {
      const { unfilled, reserves, output } = trading.fill(phi, delta1, { r1, r2 });
      return [unfilled, reserves.r1, reserves.r2, output];
    },
    amount,
    amount,
    amount,
  ),
  fillOutput: ofPhi(
    (phi, lambda2, r1, r2) => {
      const filled = trading.fillOutput(phi, { r1, r2 }, lambda2);
      return filled ? [filled.reserves.r1, filled.reserves.r2, filled.input] : [];
    },
    amount,
    amount,
    amount,
  ),
  delegationAmount: ofRate(stake.delegationAmount),
  unbondedAmount: ofRate(stake.unbondedAmount),
  votingPower: ofRate(stake.votingPower),
  penalise: [
    [share, share, amount],
    (first, second, tokens) => {
      const both = stake.compoundPenalties([first, second].map(stake.penaltyOf));
      return [bytesToNumberBE(both.inner), stake.applyPenalty(both, tokens)];
    },
  ],
};

/** Built for release, the crate lets the reserves of asset 1 wrap round. We refuse, as it does when built to debug. */
const wrapped = (name, inputs, results) =>
  (name === 'fill' && results[1] < inputs[4]) || (name === 'fillOutput' && results[0] < inputs[4]);

function orNull(compute) {
  try {
    return [compute()].flat();
  } catch (error) {
    if (error instanceof GloamError) return null;
    throw error;
  }
}

it.each(Object.keys(FUNCTIONS))('%s gives what the crate gives, and fails where it fails', name => {
  const [parameters, ours] = FUNCTIONS[name];
  const calls = fc.sample(fc.tuple(...parameters), SAMPLES);
  const answers = askCrate(
    'arithmetic',
    calls.map(inputs => [name, inputs.map(input => numberToBytesBE(input, 32))]),
  );
  expect(answers.filter(Boolean).length).toBeGreaterThan(SAMPLES / 4);
  calls.forEach((inputs, index) => {
    const results = answers[index]?.map(word => bytesToNumberBE(Uint8Array.from(word)));
    const expected = results && !wrapped(name, inputs, results) ? results : null;
    expect(
      orNull(() => ours(...inputs)),
      inputs.join(),
    ).toEqual(expected);
  });
});
