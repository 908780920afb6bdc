import type { CSSProperties, ReactNode } from 'react';
import { useUnlocked } from '../wallet-state.ts';

const NUMBER = /((?<![\p{Letter}\d])[−+]?\d(?:[\d.,'’\u00a0\u202f]*\d)?(?![\p{Letter}\d]))/u;

/** Text whose numbers stay on one line: "19.7999" above "9 UM" reads as 9. Anything but a string is left as it is. */
export const keepWhole = (text: ReactNode): ReactNode =>
  typeof text !== 'string'
    ? text
    : text.split(NUMBER).map((part, i) =>
        i % 2 === 0 || part.length < 2 ? (
          part
        ) : (
          <span key={i} className="number" style={{ '--length': part.length } as CSSProperties}>
            {part}
          </span>
        ),
      );

/** Text that contains the user's own amounts, which they can hide. `exact` is shown on hover. */
export function Money({ children, exact }: { children: string; exact?: string }): ReactNode {
  if (useUnlocked().hidesBalances) return children.replace(new RegExp(NUMBER, 'gu'), '••••');
  return <span title={exact}>{keepWhole(children)}</span>;
}
