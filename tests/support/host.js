// The process that a test's Strapi runs in. It also runs functions that the test sends it.
const dns = require('node:dns');
const fs = require('node:fs');
const path = require('node:path');

const moduleCache = process.env.TEST_QUICK && require('./module-cache');

const lookup = dns.lookup;
dns.lookup = (host, ...rest) =>
  host === 'localhost' || host === '127.0.0.1'
    ? lookup(host, ...rest)
    : process.nextTick(rest.at(-1), new Error(`Tests stay on loopback, and ${host} is not.`));

// A test can move this process's clock, in step with the simulator's. TEST_CLOCK is where it starts.
const { TEST_CLOCK } = process.env;
if (TEST_CLOCK) {
  globalThis.clockOffset = TEST_CLOCK === 'now' ? 0 : Number(TEST_CLOCK) - Date.now();
  const { now: realNow } = Date;
  Date.now = () => realNow() + globalThis.clockOffset;
  globalThis.Date = new Proxy(Date, {
    construct: (Real, args, target) =>
      Reflect.construct(Real, args.length ? args : [Real.now()], target),
  });

  // Timers do not follow that clock, so a test that has moved it fires those of a period itself.
  const intervals = [];
  const { setInterval: realSetInterval } = globalThis;
  globalThis.setInterval = (run, period, ...rest) => {
    intervals.push({ run, period });
    return realSetInterval(run, period, ...rest);
  };
  globalThis.fireIntervals = (period) =>
    intervals.filter((each) => each.period === period).forEach(({ run }) => run());
}

const appDir = process.cwd();
// The demo is compiled, and the lived-in site is plain JavaScript.
const distDir = fs.existsSync('tsconfig.json') ? path.join(appDir, 'dist') : appDir;
const { createStrapi } = require('@strapi/strapi');

const compile = (source) => new Function('require', `return (${source})`)(require);

// A function cannot travel in the JSON that holds the plugin's config, so it is added to the file's.
if (process.env.TEST_GUARD) {
  const file = require(path.join(distDir, 'config/plugins.js'));
  const read = file.default;
  file.default = (context) => {
    const plugins = read(context);
    plugins['pay-now'].config.checkoutGuard = compile(process.env.TEST_GUARD);
    return plugins;
  };
}

// The Content-Type Builder saves only in development. The test does the restart that it asks for.
const autoReload = Boolean(process.env.TEST_BUILDER);

// What is written still outlasts a killed process, though not a power cut.
function skipFsync(connection, done) {
  connection.pragma('synchronous = off');
  done(null, connection);
}

// Strapi works a Super Admin's rights out for each request, which is most of that request's cost.
// They change only with a start. Every other role's are still read each time.
function rememberSuperAdmins(strapi) {
  const { engine } = strapi.service('admin::permission');
  const { generateUserAbility } = engine;
  const abilities = new Map();
  engine.generateUserAbility = async (user) => {
    if (!user.roles?.some(({ code }) => code === 'strapi-super-admin'))
      return generateUserAbility(user);
    if (!abilities.has(user.id)) abilities.set(user.id, await generateUserAbility(user));
    return abilities.get(user.id);
  };
}

// The start that made the template has stored the Content Manager's layouts and checked the shape
// of each route. With the same code, both would come out the same.
function skipRepeatedWork(strapi) {
  const { bootstrap, server } = strapi;
  const { initRouting } = server;
  const { prototype: schema } = require('@strapi/utils').yup.BaseSchema;
  strapi.bootstrap = () => {
    strapi.plugin('content-manager').service('content-types').syncConfigurations = async () => {};
    return bootstrap.call(strapi);
  };
  server.initRouting = () => {
    const { validateSync } = schema;
    schema.validateSync = (route) => route;
    try {
      return initRouting.call(server);
    } finally {
      schema.validateSync = validateSync;
    }
  };
}

async function main() {
  const strapi = createStrapi({ appDir, distDir, autoReload });
  if (process.env.TEST_QUICK && process.env.DATABASE_CLIENT === 'sqlite')
    strapi.config.set('database.connection.pool.afterCreate', skipFsync);
  // Long runs log in once, and Strapi's token would end after half an hour.
  strapi.config.set('admin.auth.sessions.accessTokenLifespan', 86_400);
  if (process.env.TEST_LIKE_TEMPLATE) skipRepeatedWork(strapi);
  await strapi.load();
  if (process.env.TEST_QUICK) rememberSuperAdmins(strapi);
  if (process.env.TEST_SETUP) await compile(process.env.TEST_SETUP)(strapi);
  await strapi.start();
  process.on('message', async ({ id, source, input }) => {
    try {
      process.send({ id, result: await compile(source)(strapi, input) });
    } catch (error) {
      process.send({ id, error: error.message });
    }
  });
  if (moduleCache) moduleCache.save();
  process.send({ ready: true });
}

process.on('disconnect', () => process.exit(1));
main().catch((error) => {
  console.error(error);
  process.exit(1);
});
