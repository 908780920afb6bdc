/** Streams messages that were all read in advance, so a block committed mid-stream cannot change the reply. */
export async function* streamOf<T>(messages: readonly T[]): AsyncIterable<T> {
  for (const message of messages) yield await Promise.resolve(message);
}
