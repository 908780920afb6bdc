import { useEffect, useEffectEvent, useRef } from 'react';
import { useLocation, useNavigate } from 'react-router-dom';
import { PLACE, useStoredDrafts } from '../data/drafts.tsx';
import { inToolbar } from '../place.ts';

/** The toolbar's popup closes whenever the user looks elsewhere, so it opens again on the form that they were filling in. */
export function useReturnToDraft(): void {
  const store = useStoredDrafts().data;
  const navigate = useNavigate();
  const { pathname } = useLocation();
  const hasOpened = useRef(false);
  const follow = useEffectEvent(() => {
    const place = store?.getState()[PLACE] as { name: string; pathname: string } | undefined;
    const isFirst = !hasOpened.current;
    hasOpened.current ||= store !== undefined;
    if (!store || !place || place.pathname === pathname) return;
    if (!isFirst) store.save(PLACE, undefined);
    else if (inToolbar && pathname === '/' && store.getState()[place.name]) void navigate(place.pathname);
  });
  useEffect(() => follow(), [store, pathname]);
}
