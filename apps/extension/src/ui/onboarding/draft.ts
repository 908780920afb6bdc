import type { TypedNode } from '@gloam/protocol/node-address';
import type { Vault } from '@gloam/storage/vault';
import type { ReactNode } from 'react';
import type { NewWallet } from '@gloam/wallet/commands/wallets';

export type Way = 'create' | 'import' | 'watch' | 'restore';

/** A wallet that is being set up, with each field as it was typed. It lives only in this page's memory. */
export interface Draft {
  way: Way;
  phrase: string;
  viewingKey: string;
  backup?: { fileName: string; vault: Vault };
  birthday: string;
  name: string;
  password: string;
  repeated: string;
  node: TypedNode;
  downloadsRegistry: boolean;
}

export interface StepProps {
  draft: Draft;
  change: (changes: Partial<Draft>) => void;
  back: () => void;
  /** After the last step, this makes the wallet. */
  next: () => Promise<void>;
}

export interface Step {
  title: string;
  Body: (props: StepProps) => ReactNode;
}

/** The wallet's part of a request to `setUp` or `addWallet`. */
export const newWalletOf = ({ way, phrase, viewingKey, birthday, name }: Draft): NewWallet => ({
  ...(way === 'watch' ? { viewingKey } : { phrase }),
  isNew: way === 'create',
  birthday,
  name,
});
