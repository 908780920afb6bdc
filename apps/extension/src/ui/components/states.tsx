// What a screen shows when it has nothing yet: empty, loading or failed.
import type { UseQueryResult } from '@tanstack/react-query';
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { messageOf } from '../errors.ts';
import { Problem } from './screen.tsx';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}

export const Empty = ({ icon: Icon, title, children }: EmptyProps): ReactNode => (
  <div className="empty stack tight">
    <Icon />
    <p className="field-label">{title}</p>
    {children && <div className="muted small">{children}</div>}
  </div>
);

export const Loading = ({ label = 'Loading…' }: { label?: string }): ReactNode => (
  <p className="loading row muted" aria-live="polite">
    <LoaderCircle className="spinner" />
    {label}
  </p>
);

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** If a later read fails, what was read before stays up below the reason. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, error, isFetching, refetch } = query;
  return (
    <>
      {error && (
        <div className="stack tight">
          <Problem>{messageOf(error)}</Problem>
          <button type="button" disabled={isFetching} onClick={() => void refetch()}>
            Try again
          </button>
        </div>
      )}
      {data === undefined ? !error && <Loading /> : children(data)}
    </>
  );
}
