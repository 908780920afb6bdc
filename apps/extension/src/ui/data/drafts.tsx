// What is typed into a form lasts until its payment is approved or the wallet locks, and is the same in every tab.
import { wholeNumberIn } from '@gloam/protocol';
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, type ReactNode, use, useEffect, useEffectEvent, useState } from 'react';
import { useLocation, useSearchParams } from 'react-router-dom';
import { useStore } from 'zustand';
import { command } from '../commands.ts';
import { Loaded } from '../components/states.tsx';
import { keyOfHandle } from './asset-handles.ts';
import { createDraftStore, type DraftStore } from './draft-store.ts';

const DraftsContext = createContext<DraftStore | undefined>(undefined);

/** The draft under this name is the screen on which the user last typed. */
export const PLACE = 'place';

export const useStoredDrafts = (): UseQueryResult<DraftStore> =>
  useQuery({
    queryKey: ['drafts'],
    queryFn: () => command('drafts', {}).then(createDraftStore),
    staleTime: Infinity,
    gcTime: Infinity,
  });

export const WithDrafts = ({ children }: { children: ReactNode }): ReactNode => (
  <Loaded query={useStoredDrafts()}>{store => <DraftsContext value={store}>{children}</DraftsContext>}</Loaded>
);

/** Keeps this page's drafts in step with the stored ones. The shell calls it, once. */
export function useFollowDrafts(): void {
  const store = useStoredDrafts().data;
  useEffect(() => store?.follow(), [store]);
}

export interface Draft<Fields> {
  name: string;
  values: Fields;
  /** Whether anything has been changed. */
  isBegun: boolean;
  change: (changes: Partial<Fields>) => void;
  /** The props of a field. */
  bind: <Name extends keyof Fields>(name: Name) => { value: Fields[Name]; onChange: (value: Fields[Name]) => void };
  /** Returns the draft's id, and starts the draft if there is none. The id lasts until the draft is removed. */
  begin: () => string;
  clear: () => void;
}

/** A draft is stored as JSON, so its fields must be JSON values. */
export function useDraft<Fields extends object>(name: string, blank: Fields): Draft<Fields> {
  const store = use(DraftsContext)!;
  const { pathname } = useLocation();
  const saved = useStore(store, values => values[name] as Partial<Fields> | undefined);
  const values = { ...blank, ...saved };
  const current = () => store.getState()[name] as { id: string } | undefined;
  function change(changes: Partial<Fields>): void {
    store.save(name, { id: crypto.randomUUID(), ...current(), ...changes });
    if ((store.getState()[PLACE] as { name: string } | undefined)?.name !== name) store.save(PLACE, { name, pathname });
  }
  function begin(): string {
    if (!current()) change({});
    return current()!.id;
  }
  return {
    name,
    values,
    change,
    begin,
    isBegun: saved !== undefined,
    bind: field => ({
      value: values[field],
      onChange: value => change({ [field]: value } as unknown as Partial<Fields>),
    }),
    clear: () => store.save(name, undefined),
  };
}

/**
 * Reads the account and asset from the form's URL. They override the draft's values once, and are then removed from the
 * URL.
 */
export function useLinked<Fields extends { account?: number; asset?: string }>({
  change,
  isBegun,
}: Draft<Fields>): { account?: number; asset?: string } {
  const [search, setSearch] = useSearchParams();
  const account = wholeNumberIn(search.get('account') ?? '');
  const asset = keyOfHandle(search.get('asset'));
  const linked = { ...(account !== undefined && { account }), ...(asset && { asset }) };
  const [kept, setKept] = useState(linked);
  const isLinked = search.size > 0;
  if (isLinked && (kept.account !== account || kept.asset !== asset)) setKept(linked);
  const adopt = useEffectEvent(() => {
    if (isBegun) change(linked as Partial<Fields>);
    setSearch({}, { replace: true });
  });
  useEffect(() => {
    if (isLinked) adopt();
  }, [isLinked]);
  return isLinked ? linked : kept;
}
