import { z } from 'zod';

import type { InvoiceFacts } from '../../domain/invoice';
import { ProviderError, type Invoicing } from '../provider';
import type { Client } from './client';
import { orMissing, readAnswer, unreadable } from './errors';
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

  async function findOwn(number: string, recordId: string): Promise<InvoiceFacts | undefined> {
    const answer = await call({
      method: 'POST',
      path: '/v2/invoicing/search-invoices',
      body: { invoice_number: number },
    });
    for (const found of readAnswer(listBody, answer).items) {
      const whole = found?.standing.number === number ? await read(found.id) : undefined;
      if (whole?.madeFor === recordId) return whole;
    }
    return undefined;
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

    // PayPal does not say that invoicing honours request ids. It does refuse a number twice, so a
    // repeat is refused, and the first is then found by that number.
    async create(draft, recordId) {
      try {
        const answer = await call({
          method: 'POST',
          path: INVOICES,
          key: recordId,
          body: invoiceBody(draft, recordId),
        });
        const made =
          invoiceAnswer.safeParse(answer.body).data ?? (await findOwn(draft.number, recordId));
        if (!made) throw unreadable(answer);
        return made;
      } catch (error) {
        const mayBeRepeat =
          error instanceof ProviderError && [400, 422].includes(error.facts.status ?? 0);
        const earlier = mayBeRepeat && (await findOwn(draft.number, recordId));
        if (!earlier) throw error;
        return earlier;
      }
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
