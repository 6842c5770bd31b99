import { createHmac, timingSafeEqual } from 'node:crypto';

import { StatusError } from '../../errors';
import type { App } from '../../host/app';

export const gone = (message: string): StatusError => new StatusError(410, 'GoneError', message);

/** What a link says, signed for one purpose, so that nothing need be stored for it. */
export function ticketsFor<Ticket extends { until: number }>(app: App, purpose: string) {
  const signatureOf = (text: string): string =>
    createHmac('sha256', app.secret()).update(`pay-now ${purpose} ${text}`).digest('base64url');

  return {
    write(ticket: Ticket): string {
      const text = Buffer.from(JSON.stringify(ticket)).toString('base64url');
      return `${text}.${signatureOf(text)}`;
    },

    /** Throws a 404 for a token that is not one of ours, and a 410 for one that has expired. */
    open(token: string): Ticket {
      const [text = '', signature = ''] = token.split('.');
      const [given, right] = [Buffer.from(signature), Buffer.from(signatureOf(text))];
      if (given.length !== right.length || !timingSafeEqual(given, right))
        throw new StatusError(404, 'NotFoundError', 'This link is not whole. Copy it again.');
      const ticket = JSON.parse(Buffer.from(text, 'base64url').toString()) as Ticket;
      if (ticket.until > Date.now()) return ticket;
      throw gone('This link has expired. Get a new one from the site, or contact us.');
    },
  };
}
