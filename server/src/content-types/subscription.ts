import { recordType } from './define';
import { followedAttributes, followedIndexes } from './lease';

export const subscription = recordType({
  singularName: 'subscription',
  pluralName: 'subscriptions',
  displayName: 'Subscription',
  attributes: {
    ...followedAttributes(),
    userId: { type: 'string' },
    providerSubscriptionId: { type: 'string' },
    providerPlanId: { type: 'string' },
    terms: { type: 'json' },
    language: { type: 'string' },
    currency: { type: 'string' },
    monthlyMinor: { type: 'biginteger' },
    approvalUrl: { type: 'text' },
    activatedAt: { type: 'biginteger' },
    trialEndsAt: { type: 'biginteger' },
    paidThrough: { type: 'biginteger' },
    accessUntil: { type: 'biginteger' },
    nextBillingAt: { type: 'biginteger' },
    providerCustomerId: { type: 'string' },
    endedAt: { type: 'biginteger' },
    importedAt: { type: 'biginteger' },

    slot: { type: 'string', private: true },
    approvalToken: { type: 'string', private: true },
    returnUrl: { type: 'text', private: true },
    cancelUrl: { type: 'text', private: true },
    startsAt: { type: 'biginteger', private: true },
    opening: { type: 'json', private: true },
    access: { type: 'json', private: true },
    change: { type: 'json', private: true },
    previousTerms: { type: 'json', private: true },
    lastPaidAt: { type: 'biginteger', private: true },
    lastFailedAt: { type: 'biginteger', private: true },
    failedCycles: { type: 'integer', private: true },
    isEnding: { type: 'boolean', private: true },
    isSuspendedHere: { type: 'boolean', private: true },
    isUserInDoubt: { type: 'boolean', private: true },
    hasLapsed: { type: 'boolean', private: true },
    openUntil: { type: 'biginteger', private: true },
    payUrl: { type: 'text', private: true },
    billsMark: { type: 'string', private: true },
    freePeriods: { type: 'json', private: true },
    shelvedChange: { type: 'json', private: true },
    remindedOf: { type: 'biginteger', private: true },
  },
  indexes: {
    ...followedIndexes(),
    provider: { columns: ['provider_subscription_id', 'provider', 'environment'], type: 'unique' },
    slot: { columns: ['slot'], type: 'unique' },
    user: { columns: ['user_id'] },
    token: { columns: ['approval_token'] },
  },
});

/** A plan, a product, a coupon, a customer or a portal that has been made at a provider, or is being made. */
export const plan = recordType({
  singularName: 'plan',
  pluralName: 'plans',
  displayName: 'Provider plan',
  attributes: {
    ...followedAttributes(),
    providerId: { type: 'string' },
    terms: { type: 'json' },
  },
  indexes: {
    request: { columns: ['request_key'], type: 'unique' },
    provider: { columns: ['provider_id'] },
  },
});
