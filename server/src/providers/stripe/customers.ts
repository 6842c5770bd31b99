import type Stripe from 'stripe';
import type { Billing } from '../provider';
import { idMade, orMissing, unreadable, type Client } from './client';
import { plainEmail, toLocale } from './order-body';
import { pageAt } from './reader';

// Plans are changed on the site, which knows what else the user has.
const PORTAL: Stripe.BillingPortal.ConfigurationCreateParams = {
  name: 'Pay Now for Strapi',
  features: {
    payment_method_update: { enabled: true },
    invoice_history: { enabled: true },
    customer_update: { enabled: true, allowed_updates: ['name', 'address', 'shipping'] },
    subscription_cancel: { enabled: true, mode: 'at_period_end' },
  },
};

export const customers = (
  call: Client,
): Pick<Billing, 'createCustomer' | 'hasCustomer' | 'createPortal' | 'portal'> => ({
  createCustomer({ id, email }, key) {
    const customer = { email: plainEmail(email), metadata: { userId: id } };
    return idMade(call, key, customer, (stripe, body, options) =>
      stripe.customers.create(body, options),
    );
  },

  async hasCustomer(id) {
    const found = await orMissing(call((stripe) => stripe.customers.retrieve(id)));
    return !!found && !found.deleted;
  },

  createPortal: (key) =>
    idMade(call, key, PORTAL, (stripe, body, options) =>
      stripe.billingPortal.configurations.create(body, options),
    ),

  async portal({ customerId, portalId, returnUrl, locale }) {
    const body = {
      customer: customerId ?? '',
      configuration: portalId ?? undefined,
      return_url: returnUrl,
      locale: toLocale(locale),
    };
    const session = await call((stripe) => stripe.billingPortal.sessions.create(body));
    const url = pageAt(session.url);
    if (!url) throw unreadable(session);
    return url;
  },
});
