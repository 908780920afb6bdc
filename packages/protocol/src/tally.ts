import { bytesToHex } from '@noble/hashes/utils.js';
import { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';

export const CHOICES = [
  { key: 'yes', label: 'Yes', value: Vote_Vote.YES },
  { key: 'no', label: 'No', value: Vote_Vote.NO },
  { key: 'abstain', label: 'Abstain', value: Vote_Vote.ABSTAIN },
] as const;

export type Tally = Record<(typeof CHOICES)[number]['key'], bigint>;
type OfValidator = { identityKey?: { ik: Uint8Array } };

/**
 * Matches the chain's `current_tally`: a validator votes with the part of its power that its delegators have not used.
 */
export function tallyOf(
  validators: (OfValidator & { vote?: Vote_Vote; power: bigint })[],
  delegators: (OfValidator & { tally?: Tally })[],
): Tally {
  const keyOf = ({ identityKey }: OfValidator): string => bytesToHex(identityKey?.ik ?? new Uint8Array());
  const total = { yes: 0n, no: 0n, abstain: 0n };
  const used = new Map<string, bigint>();
  for (const { tally, ...validator } of delegators) {
    for (const { key } of CHOICES) total[key] += tally?.[key] ?? 0n;
    used.set(keyOf(validator), tally ? tally.yes + tally.no + tally.abstain : 0n);
  }
  for (const validator of validators) {
    const left = validator.power - (used.get(keyOf(validator)) ?? 0n);
    const choice = CHOICES.find(({ value }) => value === validator.vote);
    if (choice && left > 0n) total[choice.key] += left;
  }
  return total;
}
