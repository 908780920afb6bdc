// Merlin transcripts (merlin.cool): the subset of STROBE-128 that appends messages and draws challenges.
import { keccakP } from '@noble/hashes/sha3.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';

const RATE = 166;
const FLAG = { inbound: 1, application: 2, cipher: 4, meta: 16 };

export interface Transcript {
  append(label: string, message: Uint8Array): void;
  challenge(label: string, length: number): Uint8Array;
}

export function createTranscript(name: string): Transcript {
  const words = new Uint32Array(50);
  const state = new Uint8Array(words.buffer);
  state.set([1, RATE + 2, 1, 0, 1, 96, ...utf8ToBytes('STROBEv1.0.2')]);
  keccakP(words);
  let position = 0;
  let operationStart = 0;

  const mix = (index: number, byte: number): void => {
    state[index] = state[index]! ^ byte;
  };

  function permute(): void {
    mix(position, operationStart);
    mix(position + 1, 0x04);
    mix(RATE + 1, 0x80);
    keccakP(words);
    position = 0;
    operationStart = 0;
  }

  function absorb(bytes: Iterable<number>): void {
    for (const byte of bytes) {
      mix(position, byte);
      position++;
      if (position === RATE) permute();
    }
  }

  function squeeze(): number {
    const byte = state[position]!;
    state[position] = 0;
    position++;
    if (position === RATE) permute();
    return byte;
  }

  function begin(flags: number): void {
    const previous = operationStart;
    operationStart = position + 1;
    absorb([previous, flags]);
    if (flags & FLAG.cipher && position !== 0) permute();
  }

  function frame(label: string, length: number): void {
    begin(FLAG.meta | FLAG.application);
    absorb([...utf8ToBytes(label), ...new Uint8Array(Uint32Array.of(length).buffer)]);
  }

  const transcript: Transcript = {
    append(label, message) {
      frame(label, message.length);
      begin(FLAG.application);
      absorb(message);
    },
    challenge(label, length) {
      frame(label, length);
      begin(FLAG.inbound | FLAG.application | FLAG.cipher);
      return Uint8Array.from({ length }, squeeze);
    },
  };
  begin(FLAG.meta | FLAG.application);
  absorb(utf8ToBytes('Merlin v1.0'));
  transcript.append('dom-sep', utf8ToBytes(name));
  return transcript;
}
