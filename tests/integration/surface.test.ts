// What programs are written against. Add to surface.json freely; removing from it is a break.
import fs from 'node:fs';
import path from 'node:path';
import { EVENT_NAMES } from '../../contracts/events';
import { PAYMENT_STATES } from '../../contracts/payments';
import { PERMISSIONS } from '../../contracts/permissions';
import { SUBSCRIPTION_STATES } from '../../contracts/subscriptions';
import { configSchema, VARIABLES } from '../../server/src/config/schema';
import { ROOT } from '../support/instance';
import { useSite } from '../support/use-site';

const FILE = path.join(__dirname, 'surface.json');
const site = useSite();
const source = (file: string) => fs.readFileSync(path.join(ROOT, file), 'utf8');

function readPlugin(strapi: any, documented: string[]) {
  const plugin = strapi.plugin('pay-now');
  const routes = (type: string) =>
    plugin.routes[type].routes.map(
      ({ method, path, handler }: any) =>
        `${method} ${path}${type === 'admin' ? '' : ` ${handler}`}`,
    );
  const fields = (type: string) =>
    Object.keys(plugin.contentTypes[type].__schema__.attributes)
      .filter((name) => !plugin.contentTypes[type].attributes[name].private)
      .map((name) => `${type}.${name}`);
  return {
    publicRoutes: routes('content-api'),
    adminRoutes: routes('admin'),
    policies: Object.keys(plugin.policies),
    fields: ['payment', 'movement', 'product', 'price'].flatMap(fields),
    methods: documented.filter(
      (name) => typeof plugin.service(name.split('.')[0])?.[name.split('.')[1]] === 'function',
    ),
  };
}

test('the routes, settings, events, methods and types are those on record', async () => {
  const recorded = JSON.parse(fs.readFileSync(FILE, 'utf8'));
  const keysOf = (shape: any): string[] =>
    Object.entries<any>(shape).flatMap(([key, schema]) =>
      schema.def.type === 'prefault' && schema.unwrap().shape
        ? keysOf(schema.unwrap().shape).map((inner) => `${key}.${inner}`)
        : key,
    );
  const surface = {
    ...(await site.app.run(readPlugin, recorded.methods)),
    settings: keysOf(configSchema.shape),
    variables: Object.values(VARIABLES).flat(),
    events: [...EVENT_NAMES],
    permissions: Object.keys(PERMISSIONS),
    states: [
      ...PAYMENT_STATES.map((state) => `payment.${state}`),
      ...SUBSCRIPTION_STATES.map((state) => `subscription.${state}`),
    ],
    paymentAnswer: Object.keys(await site.pay()),
    types: source('server/src/public-types.ts').match(/\b[A-Z]\w+/g),
    entries: Object.keys(JSON.parse(source('package.json')).exports),
  };
  if (process.env.RECORD) fs.writeFileSync(FILE, JSON.stringify(surface));
  const sorted = (lists: object) =>
    Object.entries(lists).map(([name, list]) => [name, list.toSorted()]);
  expect(sorted(surface)).toEqual(sorted(recorded));
});

test("Strapi's registry holds the services and methods of docs/services.md, and no others", async () => {
  const rows = [...source('docs/services.md').matchAll(/^\| `(\w+)` +\|[^|]+\|(.+)\|$/gm)];
  const documented = rows.flatMap(([, name, methods]) =>
    [...methods.matchAll(/`(\w+)[`(]/g)].map(([, method]) => `${name}.${method}`),
  );
  const registered = await site.app.run((strapi) =>
    Object.entries<object>(strapi.plugin('pay-now').services).flatMap(([name, service]) =>
      Object.keys(service).map((method) => `${name}.${method}`),
    ),
  );
  expect(registered.sort()).toEqual(documented.sort());
});
