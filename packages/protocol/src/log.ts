// A log of events and errors, for the report in Settings → Help.
//
// An entry cannot hold a key, an address, an amount, a memo or a transaction id, because it has no field for free text.
// Its description must be a literal in the source. Of an error it keeps the class, the code and the places in the source,
// and never the message.
import { Code, ConnectError } from '@connectrpc/connect';

export interface LogEntry {
  /** In milliseconds since 1970. */
  time: number;
  description: string;
  error?: { name: string; code?: string; stack: string[] };
}

/** A string that is written out in the source, or one of a fixed set. Any other is a type error. */
type Literal<Text extends string> = Record<never, never> extends Record<Text, true> ? never : Text;

const STACK_FRAMES = 3;
/** A failure in a loop would otherwise push everything else out of the log. */
const REPEAT_AFTER_MS = 60_000;

let sink: ((entry: LogEntry) => void) | undefined;
const lastWritten = new Map<string, number>();

/** Says where this thread's entries go. Until then they are dropped. */
export function sendLogTo(write: typeof sink): void {
  sink = write;
  lastWritten.clear();
}

function write(description: string, error?: LogEntry['error']): void {
  const time = Date.now();
  const kind = `${description} ${error?.name} ${error?.code}`;
  if (time - (lastWritten.get(kind) ?? 0) < REPEAT_AFTER_MS) return;
  lastWritten.set(kind, time);
  sink?.({ time, description, error });
}

/** Each as a file's name, a line and a column. V8 begins a stack with the message, so that is cut off first. */
function placesIn({ stack = '', message }: Error): string[] {
  const start = stack.indexOf(message);
  const isV8 = /^ {4}at /m.test(stack);
  // The message was changed after the error was made, so there is no telling where the old one ends.
  if (isV8 && (start < 0 || !stack.startsWith('\n    at ', stack.indexOf('\n', start + message.length)))) return [];
  const frames = isV8 ? stack.slice(start + message.length) : stack;
  return (frames.match(/[\w.-]+\.[jt]sx?:\d+:\d+(?=\)?$)/gm) ?? []).slice(0, STACK_FRAMES);
}

function detailsOf(error: unknown): LogEntry['error'] {
  if (!(error instanceof Error)) return { name: typeof error, stack: [] };
  if (!/^[A-Za-z]{1,40}$/.test(error.name)) return { name: 'Error', stack: [] };
  const code = error instanceof ConnectError ? Code[error.code] : String((error as { code?: unknown }).code);
  return {
    name: error.name,
    code: code !== 'undefined' && /^([A-Za-z_]{1,24}|\d{1,2})$/.test(code) ? code : undefined,
    stack: placesIn(error),
  };
}

export function logEvent<Text extends string>(description: Literal<Text>): void {
  write(description);
}

/** A cancelled task is no failure, so an `AbortError` is left out. */
export function logError<Text extends string>(description: Literal<Text>, error: unknown): void {
  if (!(error instanceof Error && error.name === 'AbortError')) write(description, detailsOf(error));
}

/** For `promise.catch`. The promise then resolves with undefined. */
export const logFailure =
  <Text extends string>(description: Literal<Text>) =>
  (error: unknown): undefined => {
    logError<Text>(description, error);
  };

export function formatLogEntry({ time, description, error }: LogEntry): string {
  const line = `${new Date(time).toISOString().slice(0, 19)}Z ${description}`;
  if (!error) return line;
  return [`${line}:`, error.name, error.code, ...error.stack].filter(part => part !== undefined).join(' ');
}
