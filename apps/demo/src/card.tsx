import { useId, type ReactNode } from 'react';
import { explain } from './errors.ts';

export function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {children}
    </section>
  );
}

export const Alert = ({ error }: { error: unknown }): ReactNode =>
  error ? <p role="alert">{explain(error)}</p> : undefined;

export const Empty = ({ list, children }: { list?: unknown[]; children: string }): ReactNode =>
  !list?.length && <p className="muted">{list ? children : 'Loading…'}</p>;

export const Code = ({ label, children }: { label: string; children: string }): ReactNode => (
  <output className="address" aria-label={label}>
    {children}
  </output>
);
