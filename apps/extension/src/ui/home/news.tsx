import { displayName } from '@gloam/protocol';
import type { Wallet } from '@gloam/wallet';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'react-router-dom';
import { command } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Notice } from '../components/notice.tsx';

/** What the badge counted. It stays until the user leaves Home. What happens while they look shows for itself. */
export function NewsCard(): ReactNode {
  const [news, setNews] = useState<Awaited<ReturnType<Wallet['commands']['takeNews']>>>([]);
  useEffect(() => {
    const take = (isShown: boolean): void => {
      if (document.visibilityState !== 'visible') return;
      void command('takeNews', {}).then(
        taken =>
          setNews(known => [
            ...known,
            ...taken.filter(({ wallet, kind }) => isShown || wallet !== undefined || kind === 'fill'),
          ]),
        () => undefined,
      );
    };
    const onShown = () => take(true);
    const onChange = (changes: object) => 'news' in changes && take(false);
    onShown();
    document.addEventListener('visibilitychange', onShown);
    chrome.storage.session.onChanged.addListener(onChange);
    return () => {
      document.removeEventListener('visibilitychange', onShown);
      chrome.storage.session.onChanged.removeListener(onChange);
    };
  }, []);
  if (news.length === 0) return null;
  const SHOWN = 3;
  return (
    <section aria-label="New">
      <Notice>
        {news.slice(-SHOWN).map(({ id, text, wallet }) => (
          <p key={id}>
            {wallet && `${displayName(wallet)}: `}
            <Money>{text}</Money>
          </p>
        ))}
        {news.length > SHOWN && <Link to="/history">And {news.length - SHOWN} more</Link>}
      </Notice>
    </section>
  );
}
