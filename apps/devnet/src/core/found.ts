import { Code, ConnectError } from '@connectrpc/connect';

export function found<T>(value: T | undefined, missing: string): T {
  if (value === undefined) throw new ConnectError(missing, Code.NotFound);
  return value;
}
