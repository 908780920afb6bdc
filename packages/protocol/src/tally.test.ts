import { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { expect, it } from 'vitest';
import { tallyOf } from './tally.ts';

const [owl, bat] = [1, 2].map(byte => ({ identityKey: { ik: Uint8Array.of(byte) } }));

it("counts a validator's power less what its delegators used, and the delegators of one that did not vote", () => {
  const delegators = [
    { ...owl, tally: { yes: 0n, no: 30n, abstain: 0n } },
    { ...bat, tally: { yes: 5n, no: 0n, abstain: 2n } },
  ];
  expect(tallyOf([{ ...owl, vote: Vote_Vote.YES, power: 100n }], delegators)).toEqual({
    yes: 75n,
    no: 30n,
    abstain: 2n,
  });
});
