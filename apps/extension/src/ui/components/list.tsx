import { ChevronRight } from 'lucide-react';
import { Children, isValidElement, type ReactNode } from 'react';
import { Link } from 'react-router-dom';
import { AssetIcon } from './asset-icon.tsx';
import { keepWhole } from './figures.tsx';

interface ItemProps {
  /** An icon or an `AssetIcon`. */
  icon?: ReactNode;
  title: ReactNode;
  detail?: ReactNode;
  value?: ReactNode;
  subvalue?: ReactNode;
  /** With a route or a handler, the whole row is one control. */
  to?: string;
  onClick?: () => void;
  /** Goes below the row, as buttons do. */
  children?: ReactNode;
}

/** A row of a `<ul className="list">`. */
export function Item({ icon, title, detail, value, subvalue, to, onClick, children }: ItemProps): ReactNode {
  const isRound = isValidElement(icon) && icon.type === AssetIcon;
  const row = (
    <>
      {icon && (isRound ? icon : <span className="item-icon">{icon}</span>)}
      <span className="item-text">
        <span className="item-title">{keepWhole(title)}</span>
        {detail && <span className="muted small">{keepWhole(detail)}</span>}
      </span>
      {(value ?? subvalue) !== undefined && (
        <span className="item-value">
          <span className="amount">{keepWhole(value)}</span>
          {subvalue && <span className="muted small">{keepWhole(subvalue)}</span>}
        </span>
      )}
      {(to ?? onClick) && value === undefined && <ChevronRight className="muted" />}
    </>
  );
  function control(): ReactNode {
    if (to) {
      return (
        <Link className="item" to={to} onClick={onClick}>
          {row}
        </Link>
      );
    }
    if (onClick) {
      return (
        <button className="item" type="button" onClick={onClick}>
          {row}
        </button>
      );
    }
    return <div className="item">{row}</div>;
  }
  return (
    <li className="stack tight">
      {control()}
      {children}
    </li>
  );
}

export const Facts = ({ children }: { children: ReactNode }): ReactNode => <dl className="facts">{children}</dl>;

export const Fact = ({ name, children }: { name: string; children: ReactNode }): ReactNode => (
  <div>
    <dt>{name}</dt>
    <dd>{Children.map(children, keepWhole)}</dd>
  </div>
);
