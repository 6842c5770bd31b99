import type { DocumentLink } from '../../../../contracts/totals';
import type { Addresses } from '../../config/addresses';
import type { Configuration } from '../../config/started';
import { nextDocument, numberOf, seriesOf } from '../../domain/documents';
import type { App } from '../../host/app';
import type { Store } from '../../store';
import type { DocumentRow } from '../../store/documents';
import { isUniqueViolation } from '../../store/query';
import { toPdf } from '../../views/pdf';
import { sheetOf } from '../../views/sheet';
import type { BuiltIn } from '../events/handlers';
import { gone, ticketsFor } from '../runtime/tickets';
import type { Languages } from '../settings/languages';
import type { Settings } from '../settings/settings';

interface Needs {
  store: Store;
  config: Configuration;
  app: App;
  addresses: Addresses;
  settings: Settings;
  languages: Languages;
}

/** Numbered receipts and credit notes. */
export function createDocuments({ store, config, app, addresses, settings, languages }: Needs) {
  const tickets = ticketsFor<{ id: string; until: number }>(app, 'document');

  /**
   * A number is taken by the insert that stores its document, so a crash leaves no gap. Unique
   * indexes turn away a second claim to a number, or to a place among a payment's documents.
   * False when nothing is owed.
   */
  async function issueNext(paymentId: string, mayBegin: boolean): Promise<boolean> {
    const issued = await store.documents.of([paymentId]);
    const payment = await store.payments.find(paymentId);
    if (!payment?.paidAt || (issued.length === 0 && !mayBegin)) return false;
    const owed = nextDocument(payment, await store.movements.of(payment), issued);
    if (!owed) return false;

    const [seller, series] = [await settings.current(), seriesOf(owed.kind, payment.environment)];
    const words = languages.words(issued[0]?.sheet.locale ?? payment.language);
    const sequence = (await store.documents.lastIn(series)) + 1;
    const [number, createdAt] = [numberOf(series, sequence), new Date()];
    const sheet = sheetOf(
      { ...owed, number, createdAt },
      { payment, seller, words, receipt: issued[0] },
    );
    await store.documents
      .insert({
        ...owed,
        paymentId,
        position: issued.length,
        series,
        sequence,
        number,
        sheet,
        createdAt,
      })
      .catch((error: unknown) => {
        if (!isUniqueViolation(error)) throw error;
      });
    return true;
  }

  // Callers on one instance take turns, which spares them from racing each other for a number.
  let turn: Promise<unknown> = Promise.resolve();
  async function issue(paymentId: string, mayBegin: boolean): Promise<void> {
    const own = turn.then(async () => {
      while (await issueNext(paymentId, mayBegin));
    });
    turn = own.catch(() => undefined);
    await own;
  }

  const linkTo = (
    { documentId: id, kind, number, createdAt }: DocumentRow,
    lifeMs: number,
  ): DocumentLink => ({
    ...{ kind, number, issuedAt: createdAt.toISOString() },
    url: addresses.route(`/documents/${tickets.write({ id, until: Date.now() + lifeMs })}`),
  });

  const afterPayment: BuiltIn<'payment.completed'> = {
    transactional: false,
    // An invoice has the provider's number.
    when: async ({ payment }, current) =>
      payment.kind !== 'invoice' && (await current()).numberedReceipts,
    run: ({ payment }) => issue(payment.id, true),
  };

  const afterRefund: BuiltIn<'payment.refunded' | 'refund.failed'> = {
    transactional: false,
    when: async ({ payment: { id: paymentId } }, current) =>
      (await current()).numberedReceipts || Boolean(await store.documents.first({ paymentId })),
    run: ({ payment }) => issue(payment.id, false),
  };

  return {
    afterPayment,
    afterRefund,

    /** By payment. */
    async linksOf(paymentIds: string[], lifeMs = config.downloadSeconds * 1000) {
      const rows = await store.documents.of(paymentIds);
      return (id: string): DocumentLink[] =>
        rows.filter(({ paymentId }) => paymentId === id).map((row) => linkTo(row, lifeMs));
    },

    async open(token: string): Promise<{ number: string; pdf: Buffer }> {
      const row = await store.documents.first({ documentId: tickets.open(token).id });
      if (!row) throw gone('This document is no longer here.');
      return { number: row.number, pdf: await toPdf(row.sheet, row.createdAt, config.pdfFonts) };
    },
  };
}

export type Documents = ReturnType<typeof createDocuments>;
