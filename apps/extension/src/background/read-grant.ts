import { GloamError } from '@gloam/protocol/errors';
import type { Grant } from '@gloam/services/grants/grant';

/** A grant as one of the wallet's pages sent it, in the form that is stored. */
export function readGrant(grant: Grant | undefined): Grant {
  if (!grant?.accounts.length) throw new GloamError('invalid_argument', 'Choose at least one account.');
  const { accounts, canSign } = grant;
  return { accounts: accounts === 'all' ? accounts : [...new Set(accounts)].sort((a, b) => a - b), canSign };
}
