import type { Total } from '@gloam/services/desk/total';
import type { UseQueryResult } from '@tanstack/react-query';
import { command } from '../commands.ts';
import { useRead } from './read.ts';

export const useTotal = (): UseQueryResult<Total> => useRead(['total'], () => command('total', {}), { live: true });
