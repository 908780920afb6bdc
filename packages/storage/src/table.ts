/** A kind of record. `name` and the encoding are part of the stored format. */
export interface Table<T> {
  readonly name: string;
  id(value: T): string;
  encode(value: T): Uint8Array;
  decode(bytes: Uint8Array): T;
}

/** One write of a commit. Without `bytes` it removes the record. */
export interface Write {
  table: string;
  id: string;
  bytes?: Uint8Array;
}

/** The id of the record in a table that holds only one. */
export const ONLY = '';

export const put = <T>(table: Table<T>, value: T): Write => ({
  table: table.name,
  id: table.id(value),
  bytes: table.encode(value),
});

export const remove = <T>(table: Table<T>, id: string): Write => ({ table: table.name, id });

export const toJson = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(value));
export const fromJson = (bytes: Uint8Array): unknown => JSON.parse(new TextDecoder().decode(bytes));

/** A table of plain data. */
export const jsonTable = <T>(name: string, id: (value: T) => string = () => ONLY): Table<T> => ({
  name,
  id,
  encode: toJson,
  decode: bytes => fromJson(bytes) as T,
});

/** A table of protobuf messages, stored in their binary form. */
export const messageTable = <T extends { toBinary(): Uint8Array }>(
  name: string,
  type: { fromBinary(bytes: Uint8Array): T },
  id: (message: T) => string = () => ONLY,
): Table<T> => ({ name, id, encode: message => message.toBinary(), decode: bytes => type.fromBinary(bytes) });
