// What is typed into a form lasts until it is sent or the wallet locks, even if this page closes.
import { wholeNumberIn } from '@gloam/protocol/typed-text';
import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, type ReactNode, use, useEffect, useEffectEvent, useState } from 'react';
import { useLocation, useSearchParams } from 'react-router-dom';
import { createStore, type StoreApi, useStore } from 'zustand';
import { command } from '../commands.ts';
import { Loaded } from '../components/states.tsx';
import { keyOfHandle } from './asset-handles.ts';

type Values = Record<string, unknown>;

const DraftsContext = createContext<StoreApi<Values> | undefined>(undefined);

/** The draft under this name is the screen on which the user last typed. */
export const PLACE = 'place';

export const useStoredDrafts = (): UseQueryResult<StoreApi<Values>> =>
  useQuery({
    queryKey: ['drafts'],
    queryFn: () => command('drafts', {}).then(values => createStore<Values>(() => values)),
    staleTime: Infinity,
    gcTime: Infinity,
  });

export const WithDrafts = ({ children }: { children: ReactNode }): ReactNode => (
  <Loaded query={useStoredDrafts()}>{store => <DraftsContext value={store}>{children}</DraftsContext>}</Loaded>
);

export function saveDraft(store: StoreApi<Values>, name: string, value: unknown): void {
  store.setState({ [name]: value });
  // The wallet may have locked, and then nothing is to be kept.
  command('saveDraft', { name, value }).catch(() => undefined);
}

export interface Draft<Fields> {
  name: string;
  values: Fields;
  /** Whether anything has been changed. */
  isBegun: boolean;
  change: (changes: Partial<Fields>) => void;
  /** The props of a field. */
  bind: <Name extends keyof Fields>(name: Name) => { value: Fields[Name]; onChange: (value: Fields[Name]) => void };
  clear: () => void;
}

/** Its fields must survive JSON. */
export function useDraft<Fields extends object>(name: string, blank: Fields): Draft<Fields> {
  const [store, { pathname }] = [use(DraftsContext)!, useLocation()];
  const saved = useStore(store, values => values[name] as Partial<Fields> | undefined);
  const values = { ...blank, ...saved };
  function change(changes: Partial<Fields>): void {
    saveDraft(store, name, { ...(store.getState()[name] as object), ...changes });
    if ((store.getState()[PLACE] as { name: string } | undefined)?.name !== name)
      saveDraft(store, PLACE, { name, pathname });
  }
  return {
    ...{ name, values, change, isBegun: saved !== undefined },
    bind: field => ({
      value: values[field],
      onChange: value => change({ [field]: value } as unknown as Partial<Fields>),
    }),
    clear: () => saveDraft(store, name, undefined),
  };
}

/** What a link to a form names takes the place of what its draft had, once. */
export function useLinked<Fields extends { account?: number; asset?: string }>({
  change,
  isBegun,
}: Draft<Fields>): { account?: number; asset?: string } {
  const [search, setSearch] = useSearchParams();
  const [account, asset] = [wholeNumberIn(search.get('account') ?? ''), keyOfHandle(search.get('asset'))];
  const linked = { ...(account !== undefined && { account }), ...(asset && { asset }) };
  const [kept, setKept] = useState(linked);
  const isLinked = search.size > 0;
  if (isLinked && (kept.account !== account || kept.asset !== asset)) setKept(linked);
  const adopt = useEffectEvent(() => {
    if (isBegun) change(linked as Partial<Fields>);
    setSearch({}, { replace: true });
  });
  useEffect(() => void (isLinked && adopt()), [isLinked]);
  return isLinked ? linked : kept;
}
