import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import { NavLink } from 'react-router-dom';
import { PLACES } from '../places.ts';

/** A sidebar in a wide window, and a few tabs along the bottom of a narrow one. */
export const Navigation = (): ReactNode => (
  <nav className="navigation" aria-label="Screens">
    {PLACES.map(({ to, name, icon: Icon, isTab }) => (
      <NavLink key={to} to={to} end={to === '/'} className={isTab ? '' : 'when-wide'}>
        <Icon />
        {name}
      </NavLink>
    ))}
    <NavLink to="/more" className="when-narrow">
      <Ellipsis />
      More
    </NavLink>
  </nav>
);
