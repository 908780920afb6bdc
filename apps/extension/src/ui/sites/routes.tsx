import type { RouteObject } from 'react-router-dom';
import { Sites } from './sites.tsx';

export const routes: RouteObject[] = [{ path: '/settings/sites', element: <Sites /> }];
