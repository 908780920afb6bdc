import { CircleCheck, Info, TriangleAlert } from 'lucide-react';
import { Children, type ReactNode } from 'react';
import { keepWhole } from './figures.tsx';

const ICONS = { info: Info, warn: TriangleAlert, good: CircleCheck };

export function Notice({ tone = 'info', children }: { tone?: keyof typeof ICONS; children: ReactNode }): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`}>
      <Icon />
      <div className="grow">{Children.map(children, keepWhole)}</div>
    </div>
  );
}

/** A privacy note, shown before a step that reveals something about the user to the node. */
export const NodeLearns = ({ children }: { children: ReactNode }): ReactNode => (
  <p className="muted small">Your node learns {children}.</p>
);

export const Badge = ({ tone, children }: { tone?: 'good' | 'warn' | 'bad'; children: ReactNode }): ReactNode => (
  <span className={`badge ${tone ?? ''}`}>{children}</span>
);
