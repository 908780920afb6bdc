/** A required getter found nothing. Its `cause` is the message that it was given. */
export class GetterMissingValueError extends Error {
  override name = 'GetterMissingValueError';
}

/**
 * Reads a value out of a message. It is optional if `Value` includes `undefined`, and otherwise throws if it is
 * missing.
 */
export interface Getter<Source, Value> {
  (source: Source | undefined): Value;
  /** This getter, giving `undefined` where it would throw. Whatever is piped after it is optional too. */
  readonly optional: () => Getter<Source, Value | undefined>;
  /** A getter that hands this one's value to `next`. */
  readonly pipe: <Next>(next: Getter<NonNullable<Value>, Next>) => Getter<Source, Next | Extract<Value, undefined>>;
}

type Read = (source: unknown) => unknown;
type AnyGetter = Getter<unknown, unknown>;

const chain =
  (first: Read, second: Read): Read =>
  source => {
    const value = first(source);
    return value === undefined ? undefined : second(value);
  };

const optionalGetter = (find: Read): AnyGetter => {
  const getter = Object.assign((source: unknown) => find(source), {
    optional: () => getter,
    pipe: (next: AnyGetter) => optionalGetter(chain(find, next.optional())),
  }) as AnyGetter;
  return getter;
};

/** `find` is a version of `read` that never throws, so that an optional read does not pay for an exception. */
const requiredGetter = (read: Read, find: Read, endsOptional = false): AnyGetter => {
  const optional = optionalGetter(find);
  const pipe = (next: AnyGetter) =>
    requiredGetter(
      chain(read, endsOptional ? next.optional() : next),
      chain(find, next.optional()),
      endsOptional || next.optional() === next,
    );
  return Object.assign(read, { optional: () => optional, pipe }) as AnyGetter;
};

const describe = (source: unknown): string => {
  if (source === undefined) return 'it was given undefined';
  const type = (source as { constructor?: { typeName?: string } } | null)?.constructor?.typeName;
  return `this ${type ?? 'input'} lacks it`;
};

/** Makes a required getter. Only `undefined` and `null` are missing: zero, false and the empty string are values. */
export function createGetter<Source, Value>(
  select: (source: Source | undefined) => Value,
): Getter<Source, NonNullable<Value>> {
  const read: Read = source => {
    const value = select(source as Source);
    if (value !== undefined && value !== null) return value;
    const message = `A getter found no value: ${describe(source)}. Use .optional() if the value may be absent.`;
    throw new GetterMissingValueError(message, { cause: source });
  };
  const find: Read = source => {
    try {
      return select(source as Source) ?? undefined;
    } catch (error) {
      // The selector may itself call required getters.
      if (error instanceof GetterMissingValueError) return undefined;
      throw error;
    }
  };
  return requiredGetter(read, find) as Getter<Source, NonNullable<Value>>;
}
