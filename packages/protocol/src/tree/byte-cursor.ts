import { GloamError } from '../errors.ts';

export interface ByteWriter {
  byte(value: number): void;
  bytes(values: Uint8Array): void;
  /** A whole number, little-endian, in `size` bytes. */
  integer(value: number, size: number): void;
  finish(): Uint8Array;
}

export function createWriter(): ByteWriter {
  let buffer = new Uint8Array(4096);
  let length = 0;
  const reserve = (size: number) => {
    if (length + size <= buffer.length) return;
    const larger = new Uint8Array(2 * (length + size));
    larger.set(buffer);
    buffer = larger;
  };
  const byte = (value: number) => {
    reserve(1);
    buffer[length++] = value;
  };
  return {
    byte,
    bytes(values) {
      reserve(values.length);
      buffer.set(values, length);
      length += values.length;
    },
    integer(value, size) {
      for (let at = 0; at < size; at++) byte(Math.floor(value / 256 ** at) % 256);
    },
    finish: () => buffer.slice(0, length),
  };
}

export interface ByteReader {
  byte(): number;
  bytes(size: number): Uint8Array;
  integer(size: number): number;
  /** Throws, with the reason, unless the condition holds. */
  require(condition: boolean, reason: string): void;
  finish(): void;
}

/** Reads `source` from its start. `subject` names it in errors. */
export function createReader(source: Uint8Array, subject: string): ByteReader {
  let at = 0;
  const require = (condition: boolean, reason: string) => {
    if (!condition) throw new GloamError('data_loss', `${subject} cannot be read: ${reason}.`);
  };
  const take = (size: number) => {
    require(at + size <= source.length, 'it is cut short');
    const start = at;
    at += size;
    return start;
  };
  const bytes = (size: number) => {
    const start = take(size);
    return new Uint8Array(source.subarray(start, start + size));
  };
  return {
    byte: () => source[take(1)]!,
    bytes,
    integer: size => bytes(size).reduceRight((value, byte) => value * 256 + byte, 0),
    require,
    finish: () => require(at === source.length, 'it has bytes left over'),
  };
}
