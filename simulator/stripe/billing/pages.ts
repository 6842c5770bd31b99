// Checkout for a subscription, a bill's own page, and the billing portal.
import { choices, escape, page } from '../../html';
import type { Reply, Request, Route } from '../../http';
import type { StripeBooks } from '../books';
import { showAmount } from '../checkout';
import { hasEnded } from './bills';
import { answerLink } from './links';
import type { Member, Price } from './records';
import { cancelInPortal, changeCard, isPayable, payBill } from './subscribers';

const choiceIn = ({ method, text }: Request): string =>
  (method === 'POST' && new URLSearchParams(text).get('choice')) || '';

const seeOther = (location: string): Reply => ({ status: 303, headers: { Location: location } });

const rateOf = ({ amount, currency, count, interval }: Price): string =>
  `${showAmount(amount, currency)} every ${count > 1 ? `${count} ${interval}s` : interval}`;

export const linkPage = (books: StripeBooks) => (request: Request, id: string) => {
  const [link, choice] = [books.billing.links.get(id), choiceIn(request)];
  if (!link) return undefined;
  const summary = `<p>Subscribe to ${escape(link.price.product.name)}</p><h1>${rateOf(link.price)}</h1>`;
  if (link.session.status !== 'open')
    return page(
      200,
      'Finished',
      `${summary}<p>This checkout is ${link.session.status}, and cannot be paid.</p>`,
    );
  if (choice) return seeOther(answerLink(books, link, choice !== 'cancel', choice === 'pend'));
  const form = choices([
    ['approve', 'Subscribe', 'The card is charged again and again.'],
    ['pend', 'Subscribe by bank debit', 'Each payment takes four days.'],
    ['cancel', 'Cancel', 'Go back without subscribing.'],
  ]);
  return page(200, 'Subscribe by card', summary + form);
};

function portalEntry({ id, price, status, cancelAt, schedule }: Member): string {
  const ending: [string, string, string] = cancelAt
    ? [`renew ${id}`, 'Renew', 'Undoes the cancellation.']
    : [`cancel ${id}`, 'Cancel subscription', 'It ends with the period.'];
  return `<h2>${escape(price.product.name)}</h2><p>${rateOf(price)}: ${cancelAt ? 'cancelled' : status}</p>${choices(
    [[`card ${id}`, 'Use another card', 'One that works.'], ...(schedule ? [] : [ending])],
  )}`;
}

export function billingPages(books: StripeBooks): Route<Request>[] {
  const { bills, visits, members } = books.billing;

  function bill(request: Request, id: string): Reply {
    const found = bills.get(id);
    if (!found) return page(404, 'No invoice', '<p>There is no such invoice.</p>');
    if (choiceIn(request) && isPayable(books, found)) payBill(books, found);
    const summary = `<p>Invoice</p><h1>${showAmount(found.due, found.member.price.currency)}</h1>`;
    const rest = isPayable(books, found)
      ? choices([['pay', 'Pay', 'With a card that works.']])
      : `<p role="status">This invoice is ${found.status}.</p>`;
    return page(200, 'Invoice', summary + rest);
  }

  function portal(request: Request, id: string): Reply {
    const visit = visits.get(id);
    if (!visit) return page(404, 'No portal', '<p>This link has lapsed.</p>');
    const own = [...members.values()].filter(
      (each) => each.customer === visit.customer && !hasEnded(each),
    );
    const [action, memberId] = choiceIn(request).split(' ');
    const member = own.find((each) => each.id === memberId);
    if (member && action === 'card') changeCard(books, member);
    else if (member) cancelInPortal(books, member, action === 'cancel');
    const back = `<p><a href="${escape(visit.returnUrl)}">Return to the site</a></p>`;
    return page(
      200,
      'Billing portal',
      `<h1>Billing portal</h1>${own.map(portalEntry).join('')}${back}`,
    );
  }

  return ['GET', 'POST'].flatMap((method) => [
    { method, path: '/i/:id', handle: bill },
    { method, path: '/p/session/:id', handle: portal },
  ]);
}
