const { statSync } = require('node:fs');
const path = require('node:path');

const ts = require('typescript');

const ENDINGS = ['.ts', '.tsx', '/index.ts', '/index.tsx', ''];

/** @param {string} file */
function isFile(file) {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/**
 * The file that a relative import names. A missing one is placed where it would be.
 * @param {string} importer
 * @param {string} name
 */
function resolve(importer, name) {
  const base = path.resolve(path.dirname(importer), name).replace(/\.js$/, '');
  return ENDINGS.map((ending) => path.normalize(base + ending)).find(isFile) ?? `${base}.ts`;
}

/** @param {ts.Node} node */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
    return node.argument.literal;
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  const isRequire = ts.isIdentifier(callee) && callee.text === 'require';
  return isRequire || callee.kind === ts.SyntaxKind.ImportKeyword ? node.arguments[0] : undefined;
}

/**
 * Every import in a text: types, re-exports, `import()` and `require` too. A package has no `file`.
 * It parses the text, because the quicker `ts.preProcessFile` misses `export * as`.
 * @param {string} importer
 * @param {string} text
 */
function importsOf(importer, text) {
  const source = ts.createSourceFile(importer, text, ts.ScriptTarget.Latest);
  /** @type {{ name: string, index: number, file?: string }[]} */
  const found = [];
  /** @param {ts.Node} node */
  function visit(node) {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier)) {
      const name = specifier.text;
      const file = name.startsWith('.') ? resolve(importer, name) : undefined;
      found.push({ name, file, index: specifier.getStart(source) });
    }
    ts.forEachChild(node, visit);
  }
  visit(source);
  return found;
}

/**
 * A path as a message shows it, the same on every system.
 * @param {string} from
 * @param {string} to
 */
const relative = (from, to) => path.relative(from, to).replaceAll(path.sep, '/') || '.';

module.exports = { importsOf, isFile, relative };
