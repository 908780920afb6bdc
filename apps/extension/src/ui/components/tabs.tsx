import type { ReactNode } from 'react';
import { NavLink } from 'react-router-dom';

/** Links to screens that are forms of one thing. */
export const Tabs = ({
  label,
  tabs,
}: {
  label: string;
  tabs: readonly { path: string; name: string }[];
}): ReactNode => (
  <nav className="choice" aria-label={label}>
    {tabs.map(({ path, name }) => (
      <NavLink key={path} to={path} end>
        {name}
      </NavLink>
    ))}
  </nav>
);
