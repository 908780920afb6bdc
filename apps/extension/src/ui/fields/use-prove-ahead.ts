import { ifValid, parseTypedAmount } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { useEffect } from 'react';
import { command } from '../commands.ts';
import { keyOf } from '../data/assets.ts';

const PAUSE_MS = 300;

/** Warms up the prover when a form opens, and proves the form's spends once an amount is typed. */
export function useProveAhead(account: number, spent: Metadata, typed = ''): void {
  const asset = keyOf(spent);
  const amount = String(ifValid(() => parseTypedAmount(typed, spent)) ?? 0n);
  useEffect(() => {
    const guess = amount === '0' ? undefined : { account, asset, amount };
    // This is only an optimization, so a failure is ignored. Review reports any real problem.
    const timer = setTimeout(() => void command('prepareToSpend', { guess }).catch(() => undefined), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [account, asset, amount]);
}
