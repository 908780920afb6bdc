import type { ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { Notice } from '../components/notice.tsx';

export const Untaken = ({ onLeave }: { onLeave?: () => void }): ReactNode => (
  <Notice tone="warn">
    <div className="stack tight">
      <p>The node has not taken this transaction. Gloam keeps offering it, so do not pay again.</p>
      <Link className="button quiet" to="/settings/node/change" onClick={onLeave}>
        Use another node
      </Link>
    </div>
  </Notice>
);
