import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

import { Linter } from 'eslint';
import { parser } from 'typescript-eslint';

import floors from '../../scripts/lint/floors';
import noCircles from '../../scripts/lint/no-circles';

const FILES = {
  'domain/money.ts': '',
  'store/index.ts': '',
  'store/rows.ts': "import type { Query } from './query';",
  'store/query.ts': "export * from './table';",
  'store/table.ts': '',
  'store/redis/client.ts': '',
  'views/page.ts': '',
  'services/shop/cart.ts': '',
  'index.ts': '',
};

const project = mkdtempSync(join(tmpdir(), 'floors-'));
const root = join(project, 'src');

beforeAll(() => {
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
});
afterAll(() => rmSync(project, { recursive: true }));

const config: Linter.Config = {
  files: ['**/*.ts'],
  languageOptions: { parser },
  plugins: { local: { rules: { floors, 'no-circles': noCircles } } },
  rules: {
    'local/no-circles': 'error',
    'local/floors': [
      'error',
      {
        root,
        floors: [['domain'], ['store', 'views'], ['services/shop'], ['.']],
        bans: { services: ['views', '@strapi/strapi'] },
        outside: ['../contracts'],
      },
    ],
  },
};

const lint = (file: string, text: string) =>
  new Linter({ cwd: project }).verify(text, config, join(root, file));
const faults = (file: string, text: string) =>
  lint(file, text).map(({ messageId, message }) => messageId ?? message);

test.each(['./cart', '../../store', '../../domain/money', '../../../contracts/a', '@strapi/utils'])(
  'a service may import %s',
  (name) => expect(faults('services/shop/new.ts', `import { a } from '${name}';`)).toEqual([]),
);

test.each([
  "import { a } from '../store/rows';",
  "import type { A } from '../store/rows';",
  "import { type A } from '../store/rows';",
  "type A = import('../store/rows').A;",
  "export type { A } from '../store/rows';",
  "export type * from '../store/rows';",
  "export * as rows from '../store/rows';",
  "const rows = () => import('../store/rows');",
  "const rows = require('../store/rows');",
  "import '../store';",
  "import '..';",
])('an upward import is refused: %s', (text) => {
  expect(faults('domain/new.ts', text)).toEqual(['upward']);
});

test('a sideways import is refused on its line, with what to do', () => {
  expect(lint('views/new.ts', "import './page';\nimport '../store/rows';")).toMatchObject([
    { line: 2, messageId: 'sideways', message: expect.stringContaining('to a lower floor') },
  ]);
});

test('a folder that is on no floor is refused, also inside one that is', () => {
  expect(faults('helpers/new.ts', '')).toEqual(['unknown']);
  expect(faults('store/redis/client.ts', '')).toEqual(['unknown']);
  expect(faults('index.ts', "import './store/redis/client';")).toEqual(['unknown']);
});

test.each(['../../views/page', '@strapi/strapi', '@strapi/strapi/admin'])(
  'a ban holds in subfolders, whatever the order: %s',
  (name) => {
    expect(faults('services/shop/new.ts', `import type { A } from '${name}';`)).toEqual(['banned']);
  },
);

test('the simulator is out of reach', () => {
  expect(faults('index.ts', "import '../simulator/start';")).toEqual(['outside']);
});

test('a circle is refused and spelled out, though a type closes it', () => {
  const circle = ['table', 'rows', 'query', 'table'].map((name) => `src/store/${name}.ts`);
  expect(lint('store/table.ts', "import { rows } from './rows';")).toMatchObject([
    { messageId: 'circle', message: expect.stringContaining(circle.join(' → ')) },
  ]);
});

test('two ways to one file are no circle', () => {
  expect(faults('store/index.ts', "import './rows';\nimport './table';")).toEqual([]);
});
