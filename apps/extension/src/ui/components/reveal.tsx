import type { ReactNode } from 'react';

const reveal = (element: HTMLElement | null): void => void element?.scrollIntoView({ block: 'nearest' });

/** Scrolls into view as it appears: for the answer to a click, which may be below the fold. */
export const Reveal = ({ children }: { children: ReactNode }): ReactNode => <div ref={reveal}>{children}</div>;
