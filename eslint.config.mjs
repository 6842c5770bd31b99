import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import ts from 'typescript-eslint';

const PLUGIN = ['server/**', 'admin/**', 'contracts/**'];
const OUTER = ['routes', 'controllers', 'middlewares', 'policies', 'host'];

/** Imports run one way; docs/architecture.md has the picture. */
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
  layer(['server/**'], ['admin/src']),
  layer(['admin/**'], ['server']),
  layer(['contracts/**'], ['server', 'admin'], ['@strapi/', 'node:']),
  layer(['server/src/routes/**'], ['services', 'providers', 'store']),
  layer(['server/src/controllers/**'], ['routes', 'providers']),
  layer(['server/src/services/**'], OUTER),
  layer(['server/src/providers/**'], [...OUTER, 'services', 'store']),
  layer(['server/src/views/**'], [...OUTER, 'services', 'providers', 'store']),
  layer(['server/src/store/**'], [...OUTER, 'services', 'providers']),
  layer(
    ['server/src/domain/**'],
    [...OUTER, 'services', 'providers', 'store'],
    ['@strapi/', 'axios'],
  ),
  layer(['simulator/**'], ['server', 'contracts']),
);
