import type { InvoiceAction, InvoiceState } from '../../../contracts/invoices';
import type { ProviderPlan } from '../../../contracts/subscriptions';
import type { TransactionPage } from '../domain/audit';
import type { InvoiceDraft, InvoiceFacts } from '../domain/invoice';
import type { Statement } from '../domain/outcome';
import type { Charge, SubscriptionFacts, Terms } from '../domain/subscription';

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
  /** `reference` is the id that its order was given by the site that opened it. */
  lookUp(
    captureId: string,
  ): Promise<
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
  returnUrl: string;
  cancelUrl: string;
}

export interface Approval {
  approvalUrl: string | null;
  /** What the provider calls this approval when it sends the subscriber back. */
  approvalToken: string | null;
}

export interface Billing {
  /** The same key makes one product, or one plan. Each gives the provider's id. */
  createProduct(name: string, key: string): Promise<string>;
  createPlan(request: {
    productId: string;
    terms: Terms;
    failureThreshold: number;
    key: string;
  }): Promise<string>;
  listPlans(): Promise<ProviderPlan[]>;
  /** The same record never makes two subscriptions. Nothing is billed before `resume`. */
  subscribe(
    request: ApprovalRequest & { recordId: string; startsAt: number | null },
  ): Promise<Approval & { id: string }>;
  revise(id: string, request: ApprovalRequest): Promise<Approval>;
  read(id: string): Promise<SubscriptionFacts | undefined>;
  charges(id: string, from: number, until: number): Promise<Charge[]>;
  /** Starts billing an approved subscription, or a suspended one again. */
  resume(id: string): Promise<void>;
  suspend(id: string): Promise<void>;
  cancel(id: string): Promise<void>;
}

/** What only some providers can do. */
export interface Capabilities {
  billing: Billing;
  invoicing: Invoicing;
  reports: Reports;
}
