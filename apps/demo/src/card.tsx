import { useId, type ReactNode } from 'react';

export function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <h2 id={id}>{title}</h2>
      {children}
    </section>
  );
}

export const Alert = ({ message }: { message?: string }): ReactNode => message && <p role="alert">{message}</p>;
