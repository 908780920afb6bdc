import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { explainIgnoredErrors } from './scripts/explain-ignored-errors.js';

const TESTS = ['**/*.test.{ts,tsx}', '**/test-support/**', 'e2e/**'];

/** Each workspace, and the others that its source may import. */
const LAYERS = {
  'packages/crypto-wasm': [],
  'packages/protocol': ['crypto-wasm'],
  'packages/storage': ['crypto-wasm', 'protocol'],
  'packages/node': ['crypto-wasm', 'protocol'],
  'packages/sync': ['crypto-wasm', 'protocol', 'storage', 'node'],
  'packages/services': ['crypto-wasm', 'protocol', 'storage', 'node', 'sync'],
  'packages/wallet': ['crypto-wasm', 'protocol', 'storage', 'node', 'sync', 'services'],
  'packages/transport': [],
  'packages/client': ['transport'],
  'packages/testkit': ['devnet', 'extension'],
  'apps/extension': ['crypto-wasm', 'protocol', 'storage', 'sync', 'services', 'wallet', 'transport', 'client'],
  'apps/daemon': ['protocol', 'storage', 'node', 'sync', 'services', 'wallet'],
  'apps/cli': ['crypto-wasm', 'daemon', 'devnet', 'demo', 'testkit'],
  'apps/devnet': ['crypto-wasm', 'protocol'],
  'apps/demo': ['client'],
};

const RUNS_IN_NODE = ['packages/testkit', 'apps/cli', 'apps/daemon', 'apps/devnet'];

const layerRules = ([folder, allowed]) => ({
  files: [`${folder}/src/**`],
  ignores: [...TESTS, 'packages/wallet/src/workers/{spawn-node,node-worker}.ts'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            group: ['@gloam/*', ...allowed.map(name => `!@gloam/${name}`)],
            message: `Imports run one way: ${folder} may use ${allowed.join(', ') || 'no other workspace'}.`,
          },
          {
            regex: `^(\\.\\./)+(apps|packages|(${Object.keys(LAYERS)
              .map(path => path.split('/')[1])
              .join('|')})/src)/`,
            message: 'Import another workspace by its name.',
          },
          ...(RUNS_IN_NODE.includes(folder)
            ? []
            : [{ group: ['node:*'], message: 'This code runs in a browser too.' }]),
          {
            group: ['@penumbra-zone/client', '@penumbra-zone/transport-dom', '@penumbra-zone/wasm'],
            message: 'This package is an oracle for tests. Load the official module through crypto-wasm.',
          },
        ],
      },
    ],
    ...(folder !== 'apps/extension' && { 'no-restricted-globals': ['error', 'chrome'] }),
  },
});

export default defineConfig(
  globalIgnores(['**/dist', 'dist-firefox', 'lib', '**/generated', '**/target', 'test-results', 'playwright-report']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node, chrome: 'readonly' } },
    rules: {
      eqeqeq: 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'VariableDeclarator[id.type="ArrayPattern"] > ArrayExpression:not(:has(> SpreadElement))',
          message: 'Write one declaration a line.',
        },
        { selector: 'SpreadElement > :matches(ObjectExpression, ArrayExpression)', message: 'Write the items out.' },
      ],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['{apps,packages}/*/src/**'],
    ignores: TESTS,
    plugins: { gloam: { rules: { 'explain-ignored-errors': explainIgnoredErrors } } },
    rules: { 'gloam/explain-ignored-errors': 'error' },
  },
  { files: ['**/*.tsx'], extends: [reactHooks.configs.flat.recommended] },
  Object.entries(LAYERS).map(layerRules),
);
