import type { ReactNode } from 'react';
import type { RouteObject } from 'react-router-dom';
import { useUnlocked } from '../wallet-state.ts';
import { ChangeNode, Settings } from './settings.tsx';

const SettingsRoute = (): ReactNode => <Settings state={useUnlocked()} />;
const NodeRoute = (): ReactNode => <ChangeNode state={useUnlocked()} />;

export const routes: RouteObject[] = [
  { path: '/settings', Component: SettingsRoute },
  { path: '/settings/node', Component: NodeRoute },
];
