import type { TypedNode } from '@gloam/protocol';
import type { Vault } from '@gloam/storage';
import type { BackupPreview, NewWallet } from '@gloam/wallet';
import type { ReactNode } from 'react';

export type SetupMethod =
  'create' | 'import' | 'watch' | 'restore' | 'ledger' | 'paired' | 'together' | 'pcli' | 'offline' | 'new offline';

/** A wallet that is being set up, with each field as it was typed. It lives only in this page's memory. */
export interface Draft {
  method: SetupMethod;
  phrase: string;
  viewingKey: string;
  pcliConfig?: string;
  backup?: { fileName: string; vault: Vault };
  /** The backup's nodes. `spares` has those that the user chose to keep. */
  saved?: BackupPreview;
  spares: string[];
  /** The chain of the node at `url`, once it has turned out not to be the backup's. */
  otherChain?: { url: string; id: string };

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
export function newWalletOf({ method, phrase, viewingKey, pcliConfig, birthday, name }: Draft): NewWallet {
  const keys: Partial<Record<SetupMethod, NewWallet>> = {
    watch: { viewingKey },
    ledger: { viewingKey, signer: 'ledger' },
    paired: { viewingKey, signer: 'offline' },
    together: { isMadeTogether: true },
    pcli: { pcliConfig },
  };
  return { ...(keys[method] ?? { phrase }), isNew: method === 'create', birthday, name };
}
