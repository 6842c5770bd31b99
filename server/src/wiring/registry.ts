import type { EventsService } from '../services/events/handlers';
import { servicesOf, type Context, type Services } from './index';

export type PaymentsService = Services['payments'] & Pick<Services['inquiries'], 'sync'>;
export type AccessService = Pick<Services['access'], 'of' | 'allows'> &
  Pick<Services['members'], 'give' | 'end'>;
export type SubscriptionsService = Services['subscriptions'] &
  Pick<Services['subscriberImport'], 'import'>;
export type CredentialsService = Pick<Services['credentials'], 'update'>;

const offered =
  <Service>(pick: (services: Services) => Service) =>
  ({ strapi }: Context): Service =>
    pick(servicesOf(strapi));

/** What `strapi.plugin('pay-now').service(name)` gives. docs/services.md lists the same. */
export const registry = {
  events: offered(({ handlers }): EventsService => ({ on: handlers.on })),
  checkout: offered(({ checkout }) => checkout),
  access: offered(({ access: { of, allows }, members: { give, end } }): AccessService => ({
    of,
    allows,
    give,
    end,
  })),
  payments: offered(({ payments, inquiries }): PaymentsService => ({
    ...payments,
    sync: inquiries.sync,
  })),
  refunds: offered(({ refunds }) => refunds),
  holds: offered(({ holds }) => holds),
  doubts: offered(({ doubts }) => doubts),
  reviews: offered(({ reviews }) => reviews),
  invoices: offered(({ invoices }) => invoices),
  subscriptions: offered(({ subscriptions, subscriberImport }): SubscriptionsService => ({
    ...subscriptions,
    import: subscriberImport.import,
  })),
  audits: offered(({ audits }) => audits),
  privacy: offered(({ privacy }) => privacy),
  credentials: offered(({ credentials }): CredentialsService => ({ update: credentials.update })),
  webhooks: offered(({ webhooks }) => webhooks),
};
