import { displayName, logFailure } from '@gloam/protocol';
import type { Wallet } from '@gloam/wallet';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'react-router-dom';
import { describeNews } from '../../news-text.ts';
import { command, subscribe } from '../commands.ts';
import { Money } from '../components/figures.tsx';
import { Notice } from '../components/notice.tsx';

/**
 * The news that the badge counted. It stays until the user leaves Home. News that arrives while they look is added only
 * if it is a fill or concerns another wallet, since Home already shows the rest.
 */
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
        logFailure('Could not read the news'),
      );
    };
    const onShown = () => take(true);
    onShown();
    document.addEventListener('visibilitychange', onShown);
    const stop = subscribe('watchNews', {}, () => take(false));
    return () => {
      document.removeEventListener('visibilitychange', onShown);
      stop();
    };
  }, []);
  if (news.length === 0) return null;
  const SHOWN = 3;
  return (
    <section aria-label="New">
      <Notice>
        {news.slice(-SHOWN).map(each => (
          <p key={each.id}>
            {each.wallet && `${displayName(each.wallet)}: `}
            <Money>{describeNews(each)}</Money>
          </p>
        ))}
        {news.length > SHOWN && <Link to="/history">And {news.length - SHOWN} more</Link>}
      </Notice>
    </section>
  );
}
