import { z } from 'zod';

import type { InvoiceFacts } from '../../domain/invoice';
import { ProviderError, type Invoicing } from '../provider';
import type { Client } from './api/client';
import { orMissing, readAnswer, unreadable } from './api/errors';
import { invoiceBody } from './invoice-body';
import { invoiceAnswer } from './invoice-reader';

const INVOICES = '/v2/invoicing/invoices';
const [PAGE_SIZE, MAX_PAGES] = [100, 50];

const listBody = z.object({
  items: z.array(invoiceAnswer.nullable().catch(null)).default([]),
  total_pages: z.number().default(1),
});

export function invoicing(call: Client): Invoicing {
  const pathOf = (id: string, action = '') => `${INVOICES}/${encodeURIComponent(id)}${action}`;

  async function read(id: string): Promise<InvoiceFacts | undefined> {
    const answer = await orMissing(call({ method: 'GET', path: pathOf(id) }));
    return answer && readAnswer(invoiceAnswer, answer);
  }

  /** The invoice that was made for a record. Throws when another has its number. */
  async function findOwn(number: string, recordId: string): Promise<InvoiceFacts | undefined> {
    const answer = await call({
      method: 'POST',
      path: '/v2/invoicing/search-invoices',
      body: { invoice_number: number },
    });
    const namesake = readAnswer(listBody, answer).items.find(
      (each) => each?.standing.number === number,
    );
    const whole = namesake ? await read(namesake.id) : undefined;
    if (!whole || whole.madeFor === recordId) return whole;
    throw new ProviderError(`Another invoice at PayPal has the number ${number}.`, {
      issue: 'NUMBER_IN_USE',
      definite: true,
    });
  }

  /** A refusal is no failure when an earlier try has already done it. */
  async function moveOn(
    id: string,
    action: string,
    key: string,
    isDone: (facts?: InvoiceFacts) => boolean,
  ) {
    try {
      await call({
        method: 'POST',
        path: pathOf(id, action),
        key,
        body: { send_to_recipient: true },
      });
    } catch (error) {
      if (
        !(error instanceof ProviderError) ||
        error.facts.status !== 422 ||
        !isDone(await read(id))
      )
        throw error;
    }
  }

  return {
    read,

    // PayPal does not say that invoicing honours request ids, so each try first looks for the last.
    async create(draft, recordId) {
      const earlier = await findOwn(draft.number, recordId);
      if (earlier) return earlier;
      const answer = await call({
        method: 'POST',
        path: INVOICES,
        key: recordId,
        once: true,
        body: invoiceBody(draft, recordId),
      });
      const made =
        invoiceAnswer.safeParse(answer.body).data ?? (await findOwn(draft.number, recordId));
      if (!made) throw unreadable(answer);
      return made;
    },

    send: (id, key) =>
      moveOn(id, '/send', key, (facts) => !!facts && facts.standing.state !== 'draft'),

    async remind(id, key) {
      await call({
        method: 'POST',
        path: pathOf(id, '/remind'),
        key,
        body: { send_to_recipient: true },
        once: true,
      });
    },

    async cancel(id, key, state) {
      if (state === 'sent')
        await moveOn(id, '/cancel', key, (facts) => facts?.standing.state === 'cancelled');
      else await orMissing(call({ method: 'DELETE', path: pathOf(id) }));
    },

    async *pages() {
      for (let page = 1, pageCount = 1; page <= Math.min(pageCount, MAX_PAGES); page++) {
        const path = `${INVOICES}?page=${page}&page_size=${PAGE_SIZE}&total_required=true&fields=all`;
        const { items, total_pages } = readAnswer(listBody, await call({ method: 'GET', path }));
        pageCount = total_pages;
        yield items.filter((item) => item !== null);
      }
    },
  };
}
