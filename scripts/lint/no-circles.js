const { readFileSync, statSync } = require('node:fs');

const { importsOf, isFile, relative } = require('./imports');

/** @type {Map<string, { changedAt: number, files: string[] }>} */
const known = new Map();

/**
 * An editor keeps the linter running, so a file is read again once it has changed.
 * @param {string} importer
 */
function filesImportedBy(importer) {
  if (!isFile(importer)) return [];
  const changedAt = statSync(importer).mtimeMs;
  const entry = known.get(importer);
  if (entry?.changedAt === changedAt) return entry.files;
  const imports = importsOf(importer, readFileSync(importer, 'utf8'));
  const files = imports.flatMap(({ file }) => file ?? []);
  known.set(importer, { changedAt, files });
  return files;
}

/**
 * The shortest chain of imports from one file to another, with both ends.
 * @param {string} start
 * @param {string} goal
 */
function chainBetween(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    for (const next of filesImportedBy(file)) {
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

/** @type {import('eslint').Rule.RuleModule} */
module.exports = {
  meta: {
    type: 'problem',
    docs: { description: 'No file imports itself by way of others, not even for a type' },
    schema: [],
    messages: {
      circle:
        'These files import each other: {{circle}}. Move what they share to a file below them.',
    },
  },

  create: ({ cwd, filename, sourceCode, report }) => ({
    Program() {
      for (const { file, index } of importsOf(filename, sourceCode.text)) {
        const chain = file && chainBetween(file, filename);
        if (!chain) continue;
        const circle = [filename, ...chain].map((each) => relative(cwd, each)).join(' → ');
        report({ loc: sourceCode.getLocFromIndex(index), messageId: 'circle', data: { circle } });
      }
    },
  }),
};
