import { CnidariumService } from '@penumbra-zone/protobuf';
import { KeyValueResponse } from '@penumbra-zone/protobuf/penumbra/cnidarium/v1/cnidarium_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { appHashOfProof } from './membership.ts';

/** One of the real node's proofs of an anchor. All are from its last state, which no recorded header holds. */
function recorded(index = 0) {
  const { proof, value } = recordedReplies(CnidariumService, 'KeyValue')
    .map(reply => KeyValueResponse.fromBinary(reply))
    .filter(reply => reply.proof)[index];
  const key = Buffer.from(proof.proofs[0].proof.value.key).toString();
  return { key, proof, value: value.value, appHash: appHashOfProof(proof, key, value.value) };
}

describe.skipIf(!haveVectors)('a state proof', () => {
  it("leads from each of the real node's anchors, by different paths, to the same app hash", () => {
    expect(recorded(0).key).not.toBe(recorded(1).key);
    expect(recorded(0).appHash).toEqual(recorded(1).appHash);
  });

  it('is refused for another key or value', () => {
    const { key, proof, value } = recorded();
    expect(() => appHashOfProof(proof, `${key}0`, value)).toThrow('another key');
    expect(() => appHashOfProof(proof, key, value.with(5, value[5] ^ 1))).toThrow('another value');
    expect(() => appHashOfProof(proof, `ibc-data/${key}`, value)).toThrow('wrong number of parts');
  });

  it('is refused when a step goes the way that the key does not', () => {
    const { key, proof, value } = recorded();
    const step = proof.proofs[0].proof.value.path.find(({ suffix }) => suffix.length);
    step.prefix = Uint8Array.of(...step.prefix, ...step.suffix);
    step.suffix = new Uint8Array();
    expect(() => appHashOfProof(proof, key, value)).toThrow("not the key's");
  });

  it('never reaches the app hash once a bit of it has changed', () => {
    const { key, proof, value, appHash } = recorded();
    const bytes = proof.toBinary();
    const reaching = [...bytes.keys()].filter(at => {
      try {
        const changed = proof.getType().fromBinary(bytes.with(at, bytes[at] ^ 4));
        return !changed.equals(proof) && Buffer.compare(appHashOfProof(changed, key, value), appHash) === 0;
      } catch {
        return false;
      }
    });
    expect(reaching).toEqual([]);
  });
});
