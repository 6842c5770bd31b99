import type { Core } from '@strapi/strapi';
import type DataLoader from 'dataloader';

import type { HttpContext } from '../controllers/http';
import { componentsOf, FILE, filePaths, type Attribute, type Lock } from '../domain/locks';
import { notFound } from '../errors';
import { keepOutOfCaches, readerOf } from '../middlewares/readers';
import { isRow, mapRows, saleAnswer, shownOf } from '../services/content/answers';
import type { Read, Verdict } from '../services/content/locking';
import { servicesOf } from '../wiring';

type Row = Record<string, unknown>;

export interface Caller {
  state: { auth?: unknown };
  koaContext: HttpContext;
}

type Resolve = (parent: Row, args: Row, caller: Caller, info: unknown) => unknown;

interface Field {
  type: { ofType?: Field['type']; toString(): string };
  args: { name: string }[];
  resolve?: Resolve;
}

export interface GraphqlSchema {
  getType(name: string): { getFields?(): Record<string, Field> } | undefined;
}

/** What the schema promises of every file. */
const PROMISED = { hash: '', provider: '', url: '' };

type Naming = Record<'getTypeName' | 'getComponentName', (schema: unknown) => string>;

function around(
  field: Field,
  act: (resolve: (args: Row) => unknown, ...given: Parameters<Resolve>) => unknown,
) {
  const { resolve } = field;
  field.resolve = (parent, args, caller, info) =>
    act((changed) => resolve?.(parent, changed, caller, info), parent, args, caller, info);
}

/** Strapi's resolvers do not sanitize what they give, so each locked field is guarded here. */
export function lockSchema(strapi: Core.Strapi, graphql: GraphqlSchema): GraphqlSchema {
  const { store, locking, answers } = servicesOf(strapi);
  const { schemas, locks } = store.entries.content();
  const { naming } = strapi.plugin('graphql').service('utils') as unknown as { naming: Naming };
  const readerIn = ({ state, koaContext }: Caller) => readerOf(state.auth, koaContext);

  function fieldsOf(uid: string, name: string): Field[] {
    const schema = schemas.get(uid);
    const nameOf = schema?.modelType === 'component' ? naming.getComponentName : naming.getTypeName;
    const fields = graphql.getType(nameOf(schema))?.getFields?.() ?? {};
    return [fields[name], fields[`${name}_connection`]].flatMap((field) => field ?? []);
  }

  /** The entries of one answer are judged together. */
  const loaders = new WeakMap<Caller, Promise<DataLoader<Read, Verdict, Row>>>();
  async function verdictOn(read: Read, caller: Caller): Promise<Verdict> {
    const loader =
      loaders.get(caller) ??
      import('dataloader').then(
        ({ default: Loader }) =>
          new Loader<Read, Verdict, Row>((reads) => locking.judge(readerIn(caller), [...reads]), {
            cacheKeyFn: ({ row }) => row,
          }),
      );
    loaders.set(caller, loader);
    const verdict = await (await loader).load(read);
    if (verdict.sale) keepOutOfCaches(caller.koaContext);
    return verdict;
  }

  /** The components that are inside an unlocked attribute, whose files are downloads too. */
  const paidParts = new WeakMap<Row, Verdict>();

  async function deliver(
    { type, ...attribute }: Attribute,
    verdict: Verdict,
    caller: Caller,
    { args, resolve }: { args: Row; resolve(args: Row): unknown },
  ): Promise<unknown> {
    const reader = readerIn(caller);
    if (type === 'media') answers.checkQuery(args, { uid: FILE, isPaid: true }, reader);
    const value = await resolve(args);
    if (componentsOf({ type, ...attribute }).length)
      mapRows(value, (part) => paidParts.set(part, verdict));
    if (type !== 'media') return value;
    const convert = (file: Row) => ({ ...PROMISED, ...answers.asDownload(file, verdict, reader) });
    return isRow(value) && 'nodes' in value
      ? { ...value, nodes: mapRows(value.nodes, convert) }
      : mapRows(value, convert);
  }

  function guard(type: string, { field: sale, locked, closed }: Lock): void {
    for (const name of [...locked, ...closed]) {
      const attribute = schemas.get(type)?.attributes[name];
      for (const field of attribute ? fieldsOf(type, name) : []) {
        if (String(field.type).endsWith('!')) field.type = field.type.ofType ?? field.type;
        around(field, async (resolve, row, args, caller) => {
          if (closed.includes(name)) {
            keepOutOfCaches(caller.koaContext);
            return readerIn(caller).seesAll ? resolve(args) : null;
          }
          const verdict = await verdictOn({ type, row }, caller);
          if (!verdict.sale || !attribute) return resolve(args);
          return verdict.isOpen ? deliver(attribute, verdict, caller, { args, resolve }) : null;
        });
      }
    }
    for (const field of sale ? fieldsOf(type, sale) : [])
      field.resolve = async (row, _, caller) => saleAnswer(await verdictOn({ type, row }, caller));
  }

  function followParts(): void {
    const steps = [...locks].flatMap(([type, { locked }]) =>
      filePaths(schemas, type, locked).flatMap(({ through, name }) =>
        through.map(({ component }, depth) => `${component} ${through[depth + 1]?.name ?? name}`),
      ),
    );
    for (const [uid = '', name = ''] of [...new Set(steps)].map((step) => step.split(' '))) {
      const attribute = schemas.get(uid)?.attributes[name];
      for (const field of fieldsOf(uid, name))
        around(field, (resolve, part, args, caller) => {
          const verdict = paidParts.get(part);
          return verdict && attribute
            ? deliver(attribute, verdict, caller, { args, resolve })
            : resolve(args);
        });
    }
  }

  /** The Media Library's own queries and mutations leave paid files out. */
  function hidePaidFiles(): void {
    const file = naming.getTypeName(schemas.get(FILE));
    const fieldsIn = (root: string) =>
      Object.values(graphql.getType(root)?.getFields?.() ?? {}).filter(({ type }) =>
        new RegExp(`^\\[?${file}(EntityResponseCollection)?\\b`).test(String(type)),
      );
    const mutations = fieldsIn('Mutation');
    for (const field of [...fieldsIn('Query'), ...mutations]) {
      const isList = field.args.some(({ name }) => name === 'filters');
      around(field, async (resolve, _, args) => {
        if (isList) {
          const paid = await store.paidFiles.documentIds();
          const and = [args.filters ?? [], { documentId: { notIn: paid } }].flat();
          return resolve(paid.length ? { ...args, filters: { and } } : args);
        }
        const value = await resolve(args);
        const ids = [value].flat().flatMap((each) => (isRow(each) && Number(each.id)) || []);
        if ((await store.paidFiles.ids(ids)).length === 0) return value;
        if (!mutations.includes(field)) throw notFound('There is no such file.');
        return mapRows(value, (changed) => ({ ...PROMISED, ...shownOf(changed) }));
      });
    }
  }

  followParts();
  for (const [type, lock] of locks) guard(type, lock);
  hidePaidFiles();
  return graphql;
}
