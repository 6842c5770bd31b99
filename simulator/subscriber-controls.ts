import { z } from 'zod';
import { control } from './control';
import { badControl } from './http';
import type { Subscription } from './paypal/books';
import { planOf } from './paypal/plans';
import { activate, setStatus } from './paypal/subscription-book';
import { addSubscription, decideSubscription } from './paypal/subscriptions';
import { addCustomer } from './stripe/billing/catalog';
import { startMember } from './stripe/billing/members';
import type { Member } from './stripe/billing/records';
import { cancelInPortal, changeCard, decideAt } from './stripe/billing/subscribers';
import type { World } from './world';

const { strictObject: input } = z;
const text = z.string();
const yes = z.boolean().default(true);

/** What happens to a subscription outside the API, at either provider. At Stripe, its session's id will do. */
export function subscriberControls({ books, stripe }: World) {
  const { members, links, prices } = stripe.billing;
  const atStripe = (id: string) => members.get(id) ?? links.get(id)?.member;
  const none = (id: string): never => {
    throw badControl(`There is no subscription ${id}.`, 404);
  };
  const payPals = (id: string): Subscription => books.subscriptions.get(id) ?? none(id);
  const stripes = (id: string): Member => atStripe(id) ?? none(id);

  return {
    /**
     * Acts as the subscriber, at a link or at Stripe's page of a bill. `startsItself` is a PayPal that
     * does not wait to be told to activate, and `delayed` a bank debit at Stripe.
     */
    decideSubscription: control(
      input({
        approvalUrl: text,
        approve: yes,
        startsItself: z.boolean().optional(),
        delayed: z.boolean().optional(),
      }),
      ({ approvalUrl, approve, startsItself, delayed }) =>
        decideAt(stripe, approvalUrl, approve, delayed) ??
        decideSubscription(books, approvalUrl, approve, startsItself),
    ),

    /** Whether its charges fail from now on. With `authentication`, Stripe's wait for the subscriber instead. */
    failCharges: control(
      input({ id: text, fail: yes, authentication: z.boolean().optional() }),
      ({ id, fail, authentication }) => {
        const { funding } = members.get(id) ?? links.get(id) ?? {};
        if (funding) funding.fails = fail && (authentication ? 'authentication' : 'declined');
        else payPals(id).isFailing = fail;
      },
    ),

    /** The subscriber cancels in their PayPal account, or in Stripe's portal. */
    cancelSubscription: control(input({ id: text }), ({ id }) => {
      const member = atStripe(id);
      if (member) cancelInPortal(stripe, member);
      else setStatus(books, payPals(id), 'CANCELLED');
    }),
    /** In Stripe's portal: undoes a cancellation, or gives a card that works. */
    renewSubscription: control(input({ id: text }), ({ id }) =>
      cancelInPortal(stripe, stripes(id), false),
    ),
    changeCard: control(input({ id: text }), ({ id }) => changeCard(stripe, stripes(id))),
    /** A coupon in Stripe's dashboard, for all later renewals. */
    discountSubscription: control(
      input({ id: text, percentOff: z.number().min(0).max(100) }),
      ({ id, percentOff }) => void (stripes(id).percentOff = percentOff),
    ),

    /** The oddities that real subscriptions at PayPal have shown. Each call replaces the last. */
    configureSubscription: control(
      input({
        id: text,
        misreportsBilling: z.boolean().default(false),
        chargesShownAs: text.optional(),
      }),
      ({ id, misreportsBilling, chargesShownAs }) =>
        void Object.assign(payPals(id), { misreportsBilling, chargesShownAs }),
    ),

    /** A subscription that another system has begun, to a plan of either provider. Gives its id. */
    addSubscriber: control(
      input({
        account: text,
        planId: text,
        email: z.email().optional(),
        trialDays: z.int().optional(),
      }),
      ({ account, planId, email = null, trialDays: days }) => {
        if (!prices.has(planId)) {
          const subscription = addSubscription(books, account, {
            plan: planOf(books, account, planId),
            context: { return_url: books.url, cancel_url: books.url },
          });
          activate(books, subscription);
          return subscription.id;
        }
        const [customer, price] = [addCustomer(stripe, account, email), prices.of(account, planId)];
        const funding = { fails: false, isDelayed: false } as const;
        return startMember(stripe, {
          account,
          customer,
          price,
          funding: { ...funding },
          metadata: {},
          trial: { days },
        }).id;
      },
    ),

    subscriptions: () => [...books.subscriptions.values()],
    /** Stripe's, with their customers, prices and bills. */
    stripeSubscriptions: () => [...members.values()],
    stripeLinks: () => [...links.values()],
  };
}
