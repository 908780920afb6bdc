import type { RouteObject } from 'react-router-dom';
import { Shield } from './shield.tsx';
import { Unshield } from './unshield.tsx';

export const routes: RouteObject[] = [
  { path: '/shield', Component: Shield },
  { path: '/unshield', Component: Unshield },
];
