import type { InvoiceAction, InvoiceState } from '../../../contracts/invoices';
import type { TransactionPage } from '../domain/audit';
import type { InvoiceDraft, InvoiceFacts } from '../domain/invoice';
import type { Statement } from '../domain/outcome';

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
  longestWindowMs: number;
  /** Gives nothing when the window holds too much to list. */
  page(from: number, before: number, page: number): Promise<TransactionPage | undefined>;
  lookUp(
    captureId: string,
  ): Promise<
    { statement: Statement; orderId: string | null; description: string | null } | undefined
  >;
}

/** What only some providers can do. */
export interface Capabilities {
  invoicing: Invoicing;
  reports: Reports;
}
