import { PAYMENT_STATES, FLOWS } from '../../../contracts/payments';
import { PROVIDERS } from '../../../contracts/plugin';
import { SUBSCRIPTION_STATES } from '../../../contracts/subscriptions';

const PLAN =
  'price: String!, name: String!, amount: String!, interval: String!, intervalCount: Int!';
const ORDER =
  'provider: PayNowProvider, expected: PayNowExpectedInput, returnUrl: String, cancelUrl: String, captcha: String, code: String, country: String, region: String, locale: String';

/** The fields are those of the storefront routes. Amounts are text, and times are ISO 8601. */
export const typeDefs = `
  enum PayNowProvider { ${PROVIDERS.join(' ')} }
  enum PayNowFlow { ${FLOWS.join(' ')} }
  enum PayNowPaymentState { ${PAYMENT_STATES.join(' ')} }
  enum PayNowSubscriptionState { ${SUBSCRIPTION_STATES.join(' ')} }

  type PayNowImage { url: String!, alternativeText: String, width: Int, height: Int }
  type PayNowOfferPrice {
    key: String!, label: String, amount: String!, currency: String!
    months: Int, interval: String, intervalCount: Int, trialDays: Int
    buyerChooses: Boolean!, suggestions: [String!]!
  }
  type PayNowOffer {
    id: ID!, name: String!, slug: String!, description: String, image: PayNowImage
    tier: String, rank: Int!, seats: Int, needsShipping: Boolean!, available: Int
    prices: [PayNowOfferPrice!]!
  }
  type PayNowDownload { name: String!, mime: String, url: String!, expiresAt: String! }
  type PayNowPaymentSummary {
    id: ID!, provider: PayNowProvider!, environment: String!, state: PayNowPaymentState!
    intent: String!, amount: String!, capturedAmount: String!, refundedAmount: String!
    currency: String!, description: String, approvalUrl: String, providerOrderId: String
    reason: String, createdAt: String!, clientSecret: String, downloads: [PayNowDownload!]!
  }
  type PayNowTaxLine { name: String, percent: String!, net: String!, amount: String! }
  type PayNowQuote {
    subtotal: String!, discount: String!, shipping: String!, tax: String!, amount: String!
    currency: String!, code: String, taxIncluded: Boolean!, rates: [PayNowTaxLine!]!, recurring: String
  }
  type PayNowNextPlan { ${PLAN}, startsAt: String }
  type PayNowSubscriptionSummary {
    id: ID!, provider: PayNowProvider!, environment: String!, state: PayNowSubscriptionState!
    ${PLAN}, product: String!, tier: String, currency: String!, approvalUrl: String
    trialEndsAt: String, paidThrough: String, accessUntil: String, nextBillingAt: String
    payUrl: String, nextPlan: PayNowNextPlan, canReactivate: Boolean!, createdAt: String!
    firstAmount: String, code: String
  }
  type PayNowAccess { product: String!, tier: String, seats: Int, until: String! }
  type PayNowMe {
    tier: String!, access: [PayNowAccess!]!, subscriptions: [PayNowSubscriptionSummary!]!
  }

  input PayNowEntryInput { type: String!, id: ID! }
  input PayNowItemInput { price: String, entry: PayNowEntryInput, quantity: Int, amount: String }
  input PayNowCustomerInput { name: String, email: String, phone: String }
  input PayNowExpectedInput { amount: String, currency: String, seats: Int }
  input PayNowCheckoutInput {
    items: [PayNowItemInput!]!, flow: PayNowFlow, customer: PayNowCustomerInput
    billingAddress: String, shippingAddress: String, ${ORDER}
  }
  input PayNowSubscribeInput { price: String!, amount: String, ${ORDER} }

  type Query {
    payNowProducts(page: Int, pageSize: Int): [PayNowOffer!]
    payNowPayment(id: ID!): PayNowPaymentSummary
    payNowQuote(input: PayNowCheckoutInput!): PayNowQuote
    payNowMe: PayNowMe
  }
  type Mutation {
    payNowCheckout(input: PayNowCheckoutInput!, idempotencyKey: String): PayNowPaymentSummary
    payNowConfirm(id: ID!): PayNowPaymentSummary
    payNowSubscribe(input: PayNowSubscribeInput!, idempotencyKey: String): PayNowSubscriptionSummary
    payNowCancelSubscription(id: ID!): PayNowSubscriptionSummary
  }
`;
