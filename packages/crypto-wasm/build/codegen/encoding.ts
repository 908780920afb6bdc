// The primitives of WebAssembly's binary format (core specification, section 5.2).

/** Bytes, nested freely so that joining two pieces copies nothing. */
export type Code = number | readonly Code[];

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(Math.floor(value / 0x80))];
}

export function signed(value: bigint): Code {
  const low = Number(value & 0x7fn);
  return value >= -64n && value < 64n ? low : [low | 0x80, signed(value >> 7n)];
}

export function flatten(code: Code, into: number[] = []): number[] {
  if (typeof code === 'number') into.push(code);
  else for (const piece of code) flatten(piece, into);
  return into;
}

/** A list, prefixed with the number of its items. */
export const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];

/** Bytes, prefixed with their length. */
export const sized = (code: Code): Code => vector(flatten(code));

export const text = (value: string): Code => vector([...new TextEncoder().encode(value)]);
