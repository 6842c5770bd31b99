import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { idempotencyHeaders, listProductsRequest } from '../../../contracts/requests';
import { shopperOf, userIdOf, type HttpContext } from '../controllers/http';
import { delivered, userVisitOf } from '../controllers/storefront';
import { parseInput } from '../errors';
import { toVisitor } from '../middlewares/answers';
import { keepOutOfCaches } from '../middlewares/readers';
import { servicesOf } from '../wiring';
import type { Caller } from './locks';
import { typeDefs } from './types';

interface Args {
  id: string;
  input: Record<string, unknown>;
  idempotencyKey?: string;
}

type Operation = [action: string, run: (args: Args, ctx: HttpContext) => Promise<unknown>];

/** GraphQL clients send null for what they leave out. */
const withoutNulls = (args: unknown): Args =>
  JSON.parse(JSON.stringify(args, (_, value: unknown) => value ?? undefined)) as Args;

const keyIn = ({ idempotencyKey }: Args): string | undefined =>
  parseInput(idempotencyHeaders, { 'idempotency-key': idempotencyKey })['idempotency-key'];

/** Each operation has the permission of its route, and calls the same service. */
export function storefrontExtension(strapi: Core.Strapi): object {
  const { catalog, storefront, quotes, payments, buyerRedirects, access, subscribing, owners } =
    servicesOf(strapi);

  const roots: Record<string, Record<string, Operation>> = {
    Query: {
      payNowProducts: [
        'products',
        async (args) => (await catalog.list(parseInput(listProductsRequest, args))).data,
      ],
      payNowPayment: [
        'payment',
        async ({ id }, ctx) => delivered(strapi, ctx, await payments.record(id)),
      ],
      payNowQuote: [
        'quote',
        ({ input: body }, ctx) => quotes.quote({ ...shopperOf(strapi, ctx, 'checkout'), body }),
      ],
      payNowMe: ['me', (_, ctx) => access.of(userIdOf(ctx))],
    },
    Mutation: {
      payNowCheckout: [
        'checkout',
        async (args, ctx) => {
          const visit = { ...shopperOf(strapi, ctx, 'checkout'), body: args.input };
          return { downloads: [], ...(await storefront.checkout(visit, keyIn(args))) };
        },
      ],
      payNowConfirm: [
        'confirm',
        async ({ id }, ctx) => delivered(strapi, ctx, await buyerRedirects.confirm(id)),
      ],
      payNowSubscribe: [
        'subscribe',
        (args, ctx) =>
          subscribing.subscribe({ ...userVisitOf(ctx), body: args.input }, keyIn(args)),
      ],
      payNowCancelSubscription: [
        'cancelSubscription',
        ({ id }, ctx) => owners.cancel(id, userIdOf(ctx)),
      ],
    },
  };

  const resolvers: Record<string, Record<string, unknown>> = { Query: {}, Mutation: {} };
  const resolversConfig: Record<string, object> = {};
  for (const [root, operations] of Object.entries(roots)) {
    for (const [name, [action, run]] of Object.entries(operations)) {
      const scope = [`plugin::${PLUGIN_ID}.storefront.${action}`];
      resolversConfig[`${root}.${name}`] = { auth: { scope } };
      Object.assign(resolvers[root] ?? {}, {
        async [name](_: unknown, args: unknown, { koaContext }: Caller) {
          keepOutOfCaches(koaContext);
          try {
            return await run(withoutNulls(args), koaContext);
          } catch (error) {
            throw toVisitor(error);
          }
        },
      });
    }
  }
  return { typeDefs, resolvers, resolversConfig };
}
