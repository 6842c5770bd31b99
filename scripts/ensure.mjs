// Installs and builds whatever is missing or out of date, up to a step:
//   node scripts/ensure.mjs [--force|--prepare] <packages|plugin|demo|admin>
// It runs before anything is installed, so it imports only from Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const demo = path.join(root, 'demo');

/** @param {string} name */
const tool = (name) => path.join(root, 'node_modules', name);

/**
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
function run(command, args, options) {
  // Progress goes to stderr, which leaves stdout to `npm pack --json`.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) throw new Error(`"${path.basename(args[0] ?? command)}" failed; see above.`);
}

/** @param {string[]} sources */
function fingerprint(sources) {
  const hash = createHash('sha256');
  for (const source of sources.map((name) => path.join(root, name))) {
    const files = fs.statSync(source).isDirectory()
      ? fs.readdirSync(source, { recursive: true }).map((name) => path.join(source, String(name)))
      : [source];
    for (const file of files.sort()) {
      if (fs.statSync(file).isFile())
        hash.update(path.relative(root, file)).update(fs.readFileSync(file));
    }
  }
  return hash.digest('hex');
}

/** Whether npm's record of what it installed has every package of the lock file. */
function isInstalled() {
  /** @type {(file: string) => Record<string, { version?: string, optional?: boolean }>} */
  const packages = (file) =>
    fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')).packages : {};
  const installed = packages(tool('.package-lock.json'));
  return Object.entries(packages(path.join(root, 'package-lock.json'))).every(
    ([name, { version, optional }]) => !name || optional || installed[name]?.version === version,
  );
}

const BROKEN_DOWNLOAD =
  /^npm (error|ERR!) code (ECONNRESET|EPIPE|E\w*TIMEOUT|ETIMEDOUT|ERR_STREAM_PREMATURE_CLOSE|Z_BUF_ERROR)\b/m;

/** npm gives up on a download that breaks off halfway. Its cache lets the next try go on from there. */
function install(triesLeft = 4) {
  console.error('▸ Installing packages (about four minutes)');
  // `npm pack --dry-run`, `npm test --silent` and their like pass their settings down.
  const flags = ['--include=dev', '--no-audit', '--no-fund', '--prefer-offline', '--dry-run=false'];
  const { status, stderr, error } = spawnSync(
    'npm',
    ['ci', ...flags, '--loglevel=warn', '--no-color'],
    {
      cwd: root,
      stdio: ['ignore', 2, 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
      shell: process.platform === 'win32',
    },
  );
  if (error) throw error;
  process.stderr.write(stderr);
  if (status === 0) return;
  if (triesLeft === 1 || !BROKEN_DOWNLOAD.test(stderr))
    throw new Error('"npm ci" failed; see above.');
  install(triesLeft - 1);
}

const STEPS = [
  {
    name: 'plugin',
    title: 'Building the plugin',
    sources: [
      'package.json',
      'strapi-server.ts',
      'strapi-admin.tsx',
      'admin',
      'contracts',
      'server',
      'simulator',
    ],
    output: 'dist/server/index.js',
    make() {
      fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
      run(process.execPath, [tool('@strapi/sdk-plugin/bin/strapi-plugin.js'), 'build', '--silent']);
    },
  },
  {
    name: 'demo',
    title: 'Compiling the demo app',
    sources: ['demo/config', 'demo/launch', 'demo/src'],
    output: 'demo/dist/config',
    make() {
      for (const folder of ['config', 'launch', 'src']) {
        fs.rmSync(path.join(demo, 'dist', folder), { recursive: true, force: true });
      }
      run(process.execPath, [tool('typescript/bin/tsc'), '-p', demo]);
    },
  },
  {
    name: 'admin',
    title: "Building the demo's admin panel (about a minute)",
    sources: ['package-lock.json', 'dist/admin', 'demo/config', 'demo/src/admin'],
    output: 'demo/dist/build/index.html',
    make() {
      const env = {
        ...process.env,
        STRAPI_TELEMETRY_DISABLED: 'true',
        PUBLIC_URL: '',
        ADMIN_URL: '/admin',
      };
      run(process.execPath, [tool('@strapi/strapi/bin/strapi.js'), 'build'], { cwd: demo, env });
    },
  },
];

/**
 * @param {string | undefined} target
 * @param {boolean} force
 */
function ensure(target, force) {
  const last = STEPS.findIndex(({ name }) => name === target);
  if (last < 0 && target !== 'packages')
    throw new Error(`Name a step: packages, ${STEPS.map(({ name }) => name).join(', ')}.`);
  // npm runs `prepare` at the end of its own install, which is how a git URL gets built.
  if (process.argv.includes('--prepare')) {
    if (!fs.existsSync(tool('@strapi/sdk-plugin'))) return;
  } else if (!isInstalled()) {
    install();
  }
  fs.mkdirSync(path.join(root, '.cache'), { recursive: true });
  for (const step of STEPS.slice(0, last + 1)) {
    const stamp = path.join(root, '.cache', step.name);
    const wanted = fingerprint(step.sources);
    const isBuilt = fs.existsSync(path.join(root, step.output)) && fs.existsSync(stamp);
    if (!force && isBuilt && fs.readFileSync(stamp, 'utf8') === wanted) continue;
    console.error(`▸ ${step.title}`);
    fs.rmSync(stamp, { force: true });
    step.make();
    fs.writeFileSync(stamp, wanted);
  }
}

try {
  ensure(process.argv.at(-1), process.argv.includes('--force'));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
