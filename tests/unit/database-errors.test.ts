import { wasRefused } from '../../server/src/store/query';

test.each([
  ['a duplicate on PostgreSQL', { severity: 'ERROR', code: '23505' }, true],
  ['the same on a German server', { severity: 'FEHLER', code: '23505' }, true],
  ['a PostgreSQL that shuts down', { severity: 'FATAL', code: '57P01' }, false],
  ['a duplicate on MySQL', { sqlState: '23000', code: 'ER_DUP_ENTRY' }, true],
  ['a duplicate on SQLite', { code: 'SQLITE_CONSTRAINT_UNIQUE' }, true],
  ['a dropped connection', { code: 'ECONNRESET' }, false],
])('whether a statement certainly had no effect: %s', (_, error, expected) => {
  expect(wasRefused(error)).toBe(expected);
});
