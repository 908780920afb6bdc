import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { GloamError } from './errors.ts';
import { formatLogEntry, logError, logEvent, logFailure, sendLogTo } from './log.ts';

let entries;
function startLog() {
  entries = [];
  sendLogTo(entry => entries.push(entry));
}
beforeEach(startLog);
afterEach(() => {
  sendLogTo(undefined);
  vi.useRealTimers();
});

test('keeps the class, the code and the place of an error, and not its message', async () => {
  const error = new GloamError('failed_precondition', 'Account 0 holds 12.5 UM');
  expect(await Promise.reject(error).catch(logFailure('Could not plan'))).toBeUndefined();
  expect(entries.map(formatLogEntry)).toEqual([
    expect.stringMatching(/^[\d-]+T[\d:]+Z Could not plan: GloamError failed_precondition log\.test\.ts:\d+:\d+/),
  ]);
  expect(JSON.stringify(entries)).not.toContain('12.5');
});

test('lets no text into the log, even text that looks like a stack', () => {
  const lookalike = fc.constantFrom('', '\n', '\n    at ', '\n    at f (', '@', ' ');
  const text = fc.tuple(fc.string(), lookalike, fc.constantFrom('', '.js:1:2', '.js:1:2)', '.js:1:2\n'));
  const thrown = [
    message => new Error(message),
    message => Object.assign(new Error(message), { message: 'Reworded' }),
    message => Object.assign(new Error(), { name: message, code: message }),
    message => new Error('Wrapped', { cause: new Error(message) }),
    message => ({ message, stack: message, name: message }),
    message => message,
  ];
  fc.assert(
    fc.property(text, fc.constantFrom(...thrown), ([before, between, after], make) => {
      startLog();
      logError('It failed', make(`${before}${between}memo777${after}`));
      expect(entries).toHaveLength(1);
      expect(JSON.stringify(entries)).not.toContain('memo777');
    }),
    { numRuns: 500 },
  );
});

test('writes a failure that repeats once a minute, and leaves out a cancellation', () => {
  vi.useFakeTimers();
  for (let second = 0; second < 90; second++) {
    logError('It failed', new TypeError());
    logError('It failed', AbortSignal.abort().reason);
    vi.advanceTimersByTime(1000);
  }
  logEvent('It started');
  expect(entries.map(({ description, error }) => error?.name ?? description)).toEqual([
    'TypeError',
    'TypeError',
    'It started',
  ]);
});
