import type { ReactNode } from 'react';
import { NavLink } from 'react-router-dom';

/** Tabs that link to variants of one screen. */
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
