const path = require('node:path');

const { importsOf, relative } = require('./imports');

/**
 * @typedef {object} Options
 * @property {string} root The absolute path that folders are named from. It is `.` itself.
 * @property {string[][]} floors The folders of each floor, bottom first. A subfolder is listed too.
 * @property {string[]} outside The folders beyond the root that every floor may import.
 * @property {Record<string, string[]>} bans Folders and packages that a folder may not import,
 *   though the order would allow it. Both sides include their subfolders.
 */

/** @type {(name: string, parent: string) => boolean} */
const isWithin = (name, parent) => name === parent || name.startsWith(`${parent}/`);

/** @type {import('eslint').Rule.RuleModule} */
module.exports = {
  meta: {
    type: 'problem',
    docs: { description: 'A file imports only from its own folder or from a lower floor' },
    schema: [{ type: 'object', required: ['root', 'floors', 'outside', 'bans'] }],
    messages: {
      upward:
        '`{{from}}` may not import `{{to}}`, which is on a higher floor. Move what it needs down, or take it as an argument.',
      sideways:
        '`{{from}}` may not import `{{to}}`, which shares its floor. Move what both need to a lower floor.',
      unknown:
        '`{{folder}}` is on no floor. Add it to FLOORS in eslint.config.mjs, above all that it imports, or use a folder that is there.',
      banned:
        '`{{from}}` may not import `{{to}}` (BANS in eslint.config.mjs). Do this work in a folder that may, or take what it needs as an argument.',
      outside: '`{{to}}` is outside the server. Put what both need in {{outside}}.',
    },
  },

  create({ options, filename, sourceCode, report }) {
    const { root, floors, outside, bans } = /** @type {Options} */ (options[0]);
    const folderOf = (/** @type {string} */ file) => relative(root, path.dirname(file));
    const floorOf = (/** @type {string} */ folder) =>
      floors.findIndex((floor) => floor.includes(folder));

    const from = folderOf(filename);
    const banned = Object.entries(bans).flatMap(([folder, names]) =>
      isWithin(from, folder) ? names : [],
    );

    /** @type {(to: string, isPackage: boolean) => string | undefined} */
    function faultOf(to, isPackage) {
      if (banned.some((name) => isWithin(to, name))) return 'banned';
      if (isPackage || to === from || outside.some((name) => isWithin(to, name))) return undefined;
      if (isWithin(to, '..')) return 'outside';
      if (floorOf(to) < 0) return 'unknown';
      if (floorOf(to) === floorOf(from)) return 'sideways';
      return floorOf(to) > floorOf(from) ? 'upward' : undefined;
    }

    return {
      Program() {
        if (floorOf(from) < 0) {
          report({ loc: { line: 1, column: 0 }, messageId: 'unknown', data: { folder: from } });
          return;
        }
        for (const { name, file, index } of importsOf(filename, sourceCode.text)) {
          const to = file ? folderOf(file) : name;
          const messageId = faultOf(to, !file);
          const data = { from, to, folder: to, outside: outside.join(' or ') };
          if (messageId) report({ loc: sourceCode.getLocFromIndex(index), messageId, data });
        }
      },
    };
  },
};
