/** A reply stream of messages that were all read at once, so that a block between two of them changes none. */
export async function* streamOf<T>(messages: readonly T[]): AsyncIterable<T> {
  for (const message of messages) yield await Promise.resolve(message);
}
