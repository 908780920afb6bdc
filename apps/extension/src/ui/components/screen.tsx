import type { ReactNode } from 'react';
import { keepWhole } from './figures.tsx';

/** The frame of every screen. `tools` go at the right of its header. */
export const Screen = ({ tools, children }: { tools?: ReactNode; children?: ReactNode }): ReactNode => (
  <main className="screen">
    <header className="row">
      <img src="/icons/icon.svg" alt="" width={26} height={26} />
      <span className="brand">Gloam</span>
      {tools}
    </header>
    {children}
  </main>
);

interface CardProps {
  title: string;
  /** Goes at the right of the title. */
  tools?: ReactNode;
  children: ReactNode;
}

export const Card = ({ title, tools, children }: CardProps): ReactNode => (
  <section className="card stack tight" aria-label={title}>
    <div className="row spread">
      <h2 className="whole">{title}</h2>
      {tools}
    </div>
    {children}
  </section>
);

export const Problem = ({ children }: { children?: string }): ReactNode =>
  children && (
    <p className="problem" role="alert">
      {keepWhole(children)}
    </p>
  );
