import { defineConfig } from '@playwright/test';

export default defineConfig({ testMatch: 'full.ts', expect: { timeout: 60_000 }, reporter: 'list' });
