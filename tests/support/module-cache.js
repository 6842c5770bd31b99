// Half of Strapi's start goes into finding and compiling its 3,600 modules. This keeps both results
// in .cache, for installed packages only. Node's own compile cache needs Node 22, and does one half.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const v8 = require('node:v8');
const vm = require('node:vm');
const { crc32 } = require('node:zlib');

const root = path.resolve(__dirname, '../..');
const packages = fs.realpathSync(path.join(root, 'node_modules')) + path.sep;
const installed = crc32(packages + fs.readFileSync(path.join(packages, '.package-lock.json')));
const file = path.join(root, '.cache', `modules-${process.version}-${v8.cachedDataVersionTag()}`);

function read() {
  try {
    const kept = v8.deserialize(fs.readFileSync(file));
    if (kept.installed === installed) return kept;
  } catch {
    // There is none yet.
  }
  return { installed, paths: new Map(), code: new Map() };
}

const cache = read();
const compiledAnew = new Map();

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, parent, isMain, options) {
  if (options?.paths || options?.conditions || !parent?.filename?.startsWith(packages))
    return resolveFilename.call(this, request, parent, isMain, options);
  const key = `${parent.path}\n${request}`;
  if (cache.paths.has(key)) return cache.paths.get(key);
  const found = resolveFilename.call(this, request, parent, isMain, options);
  if (found.startsWith(packages)) cache.paths.set(key, found);
  return found;
};

function requireOf(module) {
  const resolve = (request, options) => Module._resolveFilename(request, module, false, options);
  resolve.paths = (request) => Module._resolveLookupPaths(request, module);
  const { main, extensions, cache } = require;
  return Object.assign((id) => module.require(id), { resolve, main, extensions, cache });
}

function scriptOf(source, filename) {
  // V8 itself compares only the length of the source.
  const checksum = crc32(source);
  const kept = cache.code.get(filename);
  const cachedData = kept?.checksum === checksum ? kept.data : undefined;
  // Only Node's loader can give a module `import()`.
  if (!cachedData && /^(?!\s*(\/?\*|\/\/)).*\bimport\(/m.test(source)) return undefined;
  try {
    const script = new vm.Script(Module.wrap(source), { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) compiledAnew.set(filename, { checksum, script });
    return script;
  } catch {
    // An ES module, or one that begins with `#!`.
    return undefined;
  }
}

const compile = Module.prototype._compile;
Module.prototype._compile = function (source, filename, format) {
  const script = format !== 'module' && filename.startsWith(packages) && scriptOf(source, filename);
  if (!script) return compile.call(this, source, filename, format);
  const { exports } = this;
  const folder = path.dirname(filename);
  return script.runInThisContext().call(exports, exports, requireOf(this), this, filename, folder);
};

/** Call it late: V8 compiles a function when it first runs, and the cache holds only those. */
function save() {
  // A few modules are not worth writing all the others again.
  if (compiledAnew.size < 20) return;
  const latest = read();
  for (const [key, found] of cache.paths) latest.paths.set(key, found);
  for (const [filename, { checksum, script }] of compiledAnew)
    latest.code.set(filename, { checksum, data: script.createCachedData() });
  compiledAnew.clear();
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.${process.pid}`, v8.serialize(latest));
  fs.renameSync(`${file}.${process.pid}`, file);
}

module.exports = { save };
