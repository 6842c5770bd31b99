import { fileURLToPath } from 'node:url';

import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import ts from 'typescript-eslint';

import floors from './scripts/lint/floors.js';
import noCircles from './scripts/lint/no-circles.js';

const PLUGIN = ['server/**', 'admin/**', 'contracts/**'];

/** The folders of server/src, bottom first; docs/architecture.md has the picture. */
const FLOORS = [
  ['domain', 'content-types', 'languages'],
  ['errors'],
  ['providers'],
  ['providers/paypal/api'],
  ['providers/paypal/webhooks'],
  ['providers/paypal', 'providers/stripe'],
  ['config'],
  ['store', 'views'],
  ['host'],
  ['services/runtime'],
  ['services/settings'],
  ['services/events'],
  ['services/lifecycle'],
  ['services/payments', 'services/access'],
  ['services/content'],
  ['services/shop', 'services/invoices'],
  ['services/subscriptions'],
  ['services/incoming'],
  ['services/setup'],
  ['services/reports', 'services/account'],
  ['wiring'],
  ['middlewares'],
  ['controllers'],
  ['policies', 'routes', 'graphql'],
  ['.'],
];

/** What a folder may not import, wherever it stands. */
const BANS = {
  domain: ['@strapi', 'axios'],
  providers: ['store'],
  store: ['providers'],
  views: ['providers', 'store'],
  services: ['@strapi/strapi'],
  controllers: ['providers'],
  routes: ['services', 'providers', 'store'],
};

/** Keeps the parts beside the server apart. */
const layer = (files, folders, packages = []) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `^\\.{1,2}/(.*/)?(${['simulator', ...folders].join('|')})(/|$)` },
          ...packages.map((name) => ({ regex: `^${name}` })),
        ],
      },
    ],
  },
});

export default ts.config(
  { ignores: ['**/dist', '**/.strapi', '**/.tmp', '.cache', 'demo/types', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      eqeqeq: 'error',
    },
  },
  {
    files: [...PLUGIN, 'simulator/**'].map((folder) => `${folder}/*.{ts,tsx}`),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      // Services and stores are closures; none uses `this`.
      '@typescript-eslint/unbound-method': 'off',
      // It misreads the overloads of knex and Strapi, and asks for changes that do not compile.
      '@typescript-eslint/no-unnecessary-type-assertion': 'off',
    },
  },
  { files: ['admin/**/*.{ts,tsx}'], ...hooks.configs['recommended-latest'] },
  {
    files: ['**/*.{js,mjs}'],
    rules: { 'no-undef': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['tests/**', 'bench/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
  { plugins: { local: { rules: { floors, 'no-circles': noCircles } } } },
  { files: ['{server,simulator}/**/*.ts'], rules: { 'local/no-circles': 'error' } },
  {
    files: ['server/**/*.ts'],
    rules: {
      'local/floors': [
        'error',
        {
          root: fileURLToPath(new URL('server/src', import.meta.url)),
          floors: FLOORS,
          bans: BANS,
          outside: ['../../contracts'],
        },
      ],
    },
  },
  layer(['admin/**'], ['server']),
  layer(['contracts/**'], ['server', 'admin'], ['@strapi/', 'node:']),
  layer(['simulator/**'], ['server', 'contracts']),
);
