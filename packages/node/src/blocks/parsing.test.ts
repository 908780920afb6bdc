import { ConnectError } from '@connectrpc/connect';
import { CompactBlockRangeResponse } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { CompactBlockService } from '@penumbra-zone/protobuf';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { readBlock } from './compact-block.ts';
import { NodeError } from '../errors.ts';
import { createFrameReader } from './grpc-web.ts';
import { frame, trailer } from '../../../../test-support/grpc-web.ts';

describe('the frame reader', () => {
  it('gives the same messages wherever the body is split', () => {
    const messages = fc.array(fc.uint8Array({ maxLength: 20 }));
    fc.assert(
      fc.property(messages, fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 }), (sent, sizes) => {
        const body = new Uint8Array(Buffer.concat([...sent.map(message => frame(0, message)), trailer()]));
        const received = [];
        const read = createFrameReader((bytes, start, end) => received.push(bytes.slice(start, end)));
        for (let at = 0, turn = 0; at < body.length;) {
          const chunk = body.subarray(at, (at += sizes[turn++ % sizes.length]));
          expect(read(chunk)).toBe(at >= body.length);
        }
        expect(received).toEqual(sent);
      }),
      { numRuns: 300 },
    );
  });

  it('meets any damage with the frames before it, and then a named failure or more waiting', () => {
    const damage = fc.tuple(fc.nat(), fc.nat(8), fc.uint8Array({ maxLength: 8 }));
    fc.assert(
      fc.property(
        fc.array(fc.uint8Array()),
        damage,
        fc.integer({ min: 1, max: 30 }),
        (sent, [at, cut, added], size) => {
          const frames = [...sent.map(message => frame(0, message)), trailer()];
          const whole = [...Buffer.concat(frames)];
          const body = Uint8Array.from(whole.toSpliced(at % whole.length, cut, ...added));
          const received = [];
          const read = createFrameReader((bytes, start, end) => received.push(bytes.slice(start, end)));
          try {
            for (let from = 0; from < body.length; from += size) read(body.subarray(from, from + size));
          } catch (error) {
            expect(error instanceof NodeError || error instanceof ConnectError).toBe(true);
          }
          const intact = sent.filter((_, n) => Buffer.concat(frames.slice(0, n + 1)).length <= at % whole.length);
          expect(received.slice(0, intact.length)).toEqual(intact);
        },
      ),
      { numRuns: 2000 },
    );
  });

  it("refuses a frame of over 32 MiB at its header, a web page, and a trailer's error", () => {
    const read = bytes => () => createFrameReader(() => {})(bytes);
    expect(read(Uint8Array.of(0, 2, 0, 0, 1))).toThrow('not gRPC-web');
    expect(read(Buffer.from('<html>'))).toThrow('not gRPC-web');
    expect(read(trailer(12))).toThrow('unimplemented');
  });
});

describe.skipIf(!haveVectors)('the block reader', () => {
  const replies = () => recordedReplies(CompactBlockService, 'CompactBlock');

  it('reads each recorded block as the generated code does', () => {
    for (const bytes of replies()) {
      const expected = CompactBlockRangeResponse.fromBinary(bytes).compactBlock;
      const block = readBlock(bytes, 0, bytes.length);
      const { height = block, payloads = [], nullifiers = [], swapOutputs = [], root, epochRoot } = block;
      expect({ height, nullifiers, swapOutputs, root, epochRoot, payloads }).toEqual({
        height: Number(expected.height),
        nullifiers: expected.nullifiers.map(nullifier => nullifier.inner),
        swapOutputs: expected.swapOutputs.map(batch => batch.toBinary()),
        root: expected.blockRoot?.inner,
        epochRoot: expected.epochRoot?.inner,
        payloads: expected.statePayloads.map(payload => {
          const {
            case: kind,
            value: { note, swap, commitment },
          } = payload.statePayload;
          return {
            kind,
            commitment: (commitment ?? note?.noteCommitment ?? swap.commitment).inner,
            keySource: note?.ephemeralKey ?? swap?.commitment.inner,
            ciphertext: note?.encryptedNote.inner ?? swap?.encryptedSwap,
            message: payload.toBinary(),
          };
        }),
      });
    }
  });

  it('meets any damage with a block or a named failure', () => {
    const busy = replies().filter(bytes => bytes.length > 300 && bytes.length < 3000);
    fc.assert(
      fc.property(fc.constantFrom(...busy), fc.array(fc.tuple(fc.nat(), fc.nat(255))), (original, changes) => {
        const bytes = original.slice();
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        try {
          readBlock(bytes, 0, bytes.length);
        } catch (error) {
          expect(error).toBeInstanceOf(NodeError);
        }
      }),
      { numRuns: 3000 },
    );
  });
});
