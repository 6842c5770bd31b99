import type {
  AccessEntry,
  EndAccessInput,
  GiveAccessInput,
  Member,
} from '../../../../contracts/access';
import { endAccessRequest, giveAccessRequest } from '../../../../contracts/access-requests';
import type { Paged } from '../../../../contracts/plugin';
import type { ListRequest } from '../../../../contracts/requests';
import { asOfToday, holdingsOf } from '../../domain/access';
import { digest } from '../../domain/digest';
import { BLANK_GRANT, boughtBy, boughtIn, type Grant } from '../../domain/paid-time';
import { DAY_MS } from '../../domain/time';
import { conflict, invalidField, keyReused, notFound, parseInput } from '../../errors';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import { isUniqueViolation } from '../../store/query';
import type { Actor } from '../../store/timeline';
import type { Settings } from '../settings/settings';
import type { Access } from './access';

type Request = Omit<EndAccessInput, 'idempotencyKey'> & { idempotencyKey: string | null };
type Holder = Pick<Grant, 'userId' | 'environment'>;
type Made = Pick<Grant, 'kind' | 'productId' | 'product' | 'tier' | 'rank' | 'seats'> &
  Partial<Grant>;

interface Needs {
  store: Store;
  settings: Settings;
  access: Access;
}

/** The ledger of paid time as an admin reads it, and what they add to it by hand. */
export function createMembers({
  store: { grants, users, catalog, subscriptions },
  settings,
  access,
}: Needs) {
  const idOf = async (user: string) => (user.includes('@') && (await users.idOf(user))) || user;

  const memberOf = async (userId: string): Promise<Member> => ({
    ...(await access.of(userId)),
    userId,
    userEmail: (await users.emailsOf([userId])).get(userId) ?? null,
  });

  async function get(userId: string): Promise<Member> {
    const member = isId(userId) && (await memberOf(userId));
    if (member && (member.userEmail || (await grants.first({ userId })))) return member;
    throw notFound('There is no user with this id.');
  }

  /** Adds one entry for each Idempotency-Key.  */
  async function add(
    request: Request,
    actor: Actor | undefined,
    make: (holder: Holder) => Promise<Made>,
  ) {
    const holder = { userId: await idOf(request.user), environment: await settings.environment() };
    const requestKey =
      request.idempotencyKey && digest('access', actor?.id, request.idempotencyKey);
    const requestHash = digest(request);
    const earlier = async () => (requestKey ? grants.first({ requestKey }) : undefined);
    if (!(await earlier())) {
      const by = { reason: request.reason, actor: actor?.name ?? null, requestKey, requestHash };
      const entry = {
        ...BLANK_GRANT,
        ...holder,
        ...by,
        paidAt: new Date(),
        ...(await make(holder)),
      };
      await grants.add([entry]).catch((error: unknown) => {
        if (!isUniqueViolation(error)) throw error;
      });
    }
    if (requestKey && (await earlier())?.requestHash !== requestHash) throw keyReused('request');
    return memberOf(holder.userId);
  }

  return {
    get,

    products: async () => (await catalog.allProducts()).map(({ slug, name }) => ({ slug, name })),

    /** Newest first, in the environment in use. `search` is a user's id or e-mail address. */
    async list(request: ListRequest): Promise<Paged<AccessEntry>> {
      const userId = request.search && (await idOf(request.search));
      const { data, meta, counted } = await grants.list(
        await settings.environment(),
        userId,
        request,
      );
      const emails = await users.emailsOf(data.map((row) => row.userId));
      const products = await grants.productsFor(data);
      const entries = data.map((row) => {
        const { documentId: id, kind, environment, months, startsAt, endsAt } = row;
        const { paymentId, subscriptionId, reason, actor } = row;
        return {
          ...{ id, kind, environment, months, paymentId, subscriptionId, reason, actor },
          userId: row.userId,
          userEmail: emails.get(row.userId) ?? null,
          product: asOfToday(row, products).product,
          days:
            startsAt === null || endsAt === null ? null : Math.round((endsAt - startsAt) / DAY_MS),
          counts: counted.includes(id),
          at: row.paidAt.toISOString(),
        };
      });
      return { data: entries, meta };
    },

    /** Gives time of a product. It follows the time that the user has, and so also extends it. */
    async give(input: GiveAccessInput, actor?: Actor): Promise<Member> {
      const request = parseInput(giveAccessRequest, input);
      return add(request, actor, async ({ userId }) => {
        const { months, days, product: slug } = request;
        if (!isId(userId) || !(await users.exists(userId)))
          throw invalidField('user', 'No user has this e-mail address or id.');
        const [product] = await catalog.productsBySlug([slug, slug.toLowerCase()]);
        if (!product) throw invalidField('product', `No product has the slug "${slug}".`);
        const now = Date.now();
        const period = days !== null && { startsAt: now, endsAt: now + days * DAY_MS };
        return { kind: 'gift', ...boughtIn(product), months, ...period };
      });
    },

    /** Ends all the time that a user has of a product. It refunds nothing, and cancels no subscription. */
    async end(input: EndAccessInput, actor?: Actor): Promise<Member> {
      const request = parseInput(endAccessRequest, input);
      return add(request, actor, async (holder) => {
        const own = await subscriptions.ofUser(holder.userId, holder.environment);
        const held = holdingsOf(await grants.ledgerOf(holder), own, Date.now()).find(
          ({ product }) => product.toLowerCase() === request.product.toLowerCase(),
        );
        if (!held) throw conflict(`This user has no access to "${request.product}".`);
        return { kind: 'end', ...boughtBy(held) };
      });
    },
  };
}
