import type { InvoiceAction, InvoiceState } from '../../../contracts/invoices';
import type { Money } from '../../../contracts/money';
import type { ProviderPlan } from '../../../contracts/subscriptions';
import type { TransactionPage } from '../domain/audit';
import type { InvoiceDraft, InvoiceFacts } from '../domain/invoice';
import type { Statement } from '../domain/outcome';
import type { Cycle, Terms } from '../domain/subscription';
import type { Charge, PaidBill, SubscriptionFacts } from '../domain/subscription-facts';

type Act = (id: string, key: string, state: InvoiceState) => Promise<void>;

export interface Invoicing extends Record<InvoiceAction, Act> {
  /** The same record never makes two invoices. */
  create(draft: InvoiceDraft, recordId: string): Promise<InvoiceFacts>;
  read(id: string): Promise<InvoiceFacts | undefined>;
  /** The account's invoices, newest first. Their payments may be left out. */
  pages(): AsyncIterable<InvoiceFacts[]>;
}

/** The provider's own books. */
export interface Reports {
  /** All the money that has moved in a range of any length, a page at a time. */
  pages(from: number, before: number): AsyncIterable<TransactionPage>;
  /** `reference` is the id that its order was given by the site that opened it. Only Stripe gives it. */
  lookUp(captureId: string): Promise<
    | {
        statement: Statement;
        orderId: string | null;
        reference?: string;
        description: string | null;
      }
    | undefined
  >;
}

export interface ApprovalRequest {
  planId: string;
  needsShipping?: boolean;
  brandName: string | null;
  locale: string | null;
  returnUrl: string;
  cancelUrl: string;
}

export interface Approval {
  approvalUrl: string | null;
  /** What the provider calls this approval when it sends the subscriber back. */
  approvalToken?: string | null;
}

/** How a provider's subscriptions differ from another's. */
export interface BillingWays {
  /** It changes plan only within a product, so all plans share one. */
  sharesProduct: boolean;
  /** A trial, or a first charge of another amount, belongs to the plan and not to the subscription. */
  plansHaveTrials: boolean;
  /** How far ahead a first charge must be, if it is to wait at all. */
  leastDeferralMs: number;
  /** Why it cannot make a first charge of another amount, as the end of a sentence that names it. */
  firstChargeProblem(first: Money, isDeferred: boolean): string | undefined;
}

export interface ChangeRequest extends ApprovalRequest {
  key: string;
  cycle: Cycle;
  /** With `quote`: charge the difference now, as of this time. Otherwise it waits for the period's end. */
  proratedAt?: number;
}

export interface Billing {
  /** The same key makes one product, or one plan. Each gives the provider's id. */
  createProduct(name: string, key: string): Promise<string>;
  createPlan(request: {
    productId: string;
    terms: Terms;
    first?: Money;
    failureThreshold: number;
    key: string;
  }): Promise<string>;
  listPlans(): Promise<ProviderPlan[]>;
  /** A page of the subscriptions that may be running. `next` leads to the page after it. */
  listRunning(from?: string): Promise<{ ids: string[]; next?: string }>;
  /** The same record never makes two subscriptions. Without `openUntil`, nothing is billed before `resume`. */
  subscribe(
    request: ApprovalRequest & {
      recordId: string;
      startsAt: number | null;
      trialDays: number;
      customerId: string | null;
      couponId?: string;
      /** The one country that its shipping was priced for. */
      shipsTo?: string;
    },
  ): Promise<Approval & { id: string; openUntil?: number }>;
  revise(id: string, request: ChangeRequest): Promise<Approval>;
  read(id: string): Promise<SubscriptionFacts | undefined>;
  /** Starts billing an approved subscription, or a suspended one again. */
  resume(id: string): Promise<void>;
  suspend(id: string): Promise<void>;
  /** Nothing is charged after it. */
  cancel(id: string): Promise<void>;
  /** The page on which a subscriber changes how they pay. */
  portal(request: {
    customerId: string | null;
    portalId: string | null;
    locale: string | null;
    returnUrl: string;
  }): Promise<string>;

  /** A provider has one of these: its charges, or bills that also say what each was for. */
  charges?(id: string, from: number, until: number): Promise<Charge[]>;
  bills?(id: string, from: number): Promise<PaidBill[]>;
  /** Where a charge does not name its subscription: the provider's id of that, and our own. */
  ownerOf?(captureId: string): Promise<{ id: string; recordId?: string } | undefined>;
  /** Where facts have `openUntil`: ends that for good. It leaves one alone that has begun to run. */
  close?(id: string): Promise<void>;
  reactivate?(id: string): Promise<void>;
  /** Where it prorates: what a change as of this time would charge at once. */
  quote?(id: string, planId: string, at: number): Promise<Money>;
  /** Where facts have `nextPlan`: sets one up for the period's end, and takes away what was set up. */
  schedule?(id: string, planId: string, cycle: Cycle): Promise<void>;
  dropChange?(id: string): Promise<void>;
  /** Where facts have `hasOpenBills`. One whose money is on its way stays. */
  dropBills?(id: string): Promise<void>;
  /** Where a subscription needs a customer, and the portal its settings. The same key makes one. */
  createCustomer?(user: { id: string; email: string | null }, key: string): Promise<string>;
  hasCustomer?(id: string): Promise<boolean>;
  createPortal?(key: string): Promise<string>;
  /** Without `plansHaveTrials`: takes an amount off a subscription's first bill. */
  createCoupon?(name: string, off: Money, key: string): Promise<string>;
}

/** What only some providers can do. */
export interface Capabilities {
  billing: Billing;
  invoicing: Invoicing;
  reports: Reports;
}
