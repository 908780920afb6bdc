import type { ReactNode } from 'react';

export const PhraseList = ({ phrase }: { phrase: string }): ReactNode => (
  <ol className="card words" aria-label="Recovery phrase" translate="no">
    {phrase.split(' ').map((word, i) => (
      <li key={i}>{word}</li>
    ))}
  </ol>
);
