/** What the user lets one site do with one wallet. It is stored as JSON. */
export interface Grant {
  /** `all` includes accounts that are first used later. */
  accounts: 'all' | number[];
  /** Whether the site may ask the user to sign. */
  canSign: boolean;
}

export const FULL_GRANT: Grant = { accounts: 'all', canSign: true };
