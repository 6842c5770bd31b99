import type { CustomerDetail, CustomerOutline } from '../../../../contracts/customers';
import type { Paged } from '../../../../contracts/plugin';
import { customerRequest, searchRequest } from '../../../../contracts/requests';
import { toSubscription } from '../../domain/subscription-summary';
import { parseInput } from '../../errors';
import type { Store } from '../../store';
import type { Access } from '../access/access';
import type { Payments } from '../payments/records';
import type { Settings } from '../settings/settings';

const FOUND_AT_MOST = 20;

interface Needs {
  store: Store;
  settings: Settings;
  payments: Payments;
  access: Access;
}

/** A person as an admin sees them: all that is under one e-mail address, as a guest and as a user. */
export const createCustomers = ({ store, settings, payments, access }: Needs) => ({
  /** By the beginning of their address. Without a search, the latest buyers. */
  async find(query: unknown): Promise<Paged<CustomerOutline>> {
    const start = parseInput(searchRequest, query).search?.toLowerCase() ?? '';
    const found = [
      ...(start ? await store.users.emailsLike(start, FOUND_AT_MOST) : []),
      ...(await store.buyers.addresses(start, await settings.environment(), FOUND_AT_MOST)),
    ];
    const all = [...new Set(found.map((address) => address.toLowerCase()))];
    const data = [];
    for (const id of (start ? all.sort() : all).slice(0, FOUND_AT_MOST))
      data.push({ id, userId: (await store.users.idOf(id)) ?? null });
    const pagination = { page: 1, pageSize: FOUND_AT_MOST, pageCount: 1, total: data.length };
    return { data, meta: { pagination } };
  },

  async get(query: unknown): Promise<CustomerDetail> {
    const { email: address, ...paging } = parseInput(customerRequest, query);
    const [userId, environment] = [await store.users.idOf(address), await settings.environment()];
    const { data, meta } = await store.buyers.mentioning({ address, userId }, environment, paging);
    const details = [];
    for (const { documentId } of data) details.push(await payments.get(documentId));
    const own = userId ? await store.subscriptions.ofUser(userId, environment) : [];
    return {
      id: address,
      userId: userId ?? null,
      payments: { data: details, meta },
      subscriptions: own.map(toSubscription),
      access: userId ? (await access.of(userId)).access : [],
    };
  },
});
