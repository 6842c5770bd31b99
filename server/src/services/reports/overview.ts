import { toDecimal } from '../../../../contracts/money';
import { CONCERNS, type Concern, type Overview } from '../../../../contracts/overview';
import type { Environment } from '../../../../contracts/plugin';
import { overviewRequest } from '../../../../contracts/requests';
import { clockIn, lastDays } from '../../domain/days';
import { hasEndedUnpaid, isPaid } from '../../domain/payment';
import { revenueByCurrency, type DaySum } from '../../domain/revenue';
import { DAY_MS, HOUR_MS } from '../../domain/time';
import { parseInput } from '../../errors';
import type { Store } from '../../store';
import type { Handlers } from '../events/handlers';
import type { Settings } from '../settings/settings';
import type { Site } from '../settings/site';

const LAPSING_WITHIN_MS = 3 * DAY_MS;
const OVERDUE_AFTER_MS = 30 * DAY_MS;
const STUCK_AFTER_MS = HOUR_MS;

interface Needs {
  store: Store;
  settings: Settings;
  site: Site;
  handlers: Handlers;
}

export function createOverviews({ store, settings, site, handlers }: Needs) {
  const { payments, movements } = store;

  async function attention(environment: Environment): Promise<Overview['attention']> {
    const now = Date.now();
    const failedRefunds = await movements.failedRefunds(environment, now - 7 * DAY_MS);
    const inDoubt = await movements.inDoubt(environment);
    const unlisted = await payments.withUnlistedRefunds(environment);
    const examples: Partial<Record<Concern, string>> = {
      unlisted_refunds: unlisted[0],
      failed_refunds: failedRefunds[0]?.paymentId,
      refunds_in_doubt: inDoubt[0]?.paymentId,
    };
    const counts: Record<(typeof CONCERNS)[number], number> = {
      other_address: (await site.standing()).earlierAddresses.length,
      unreachable: await store.open.countLost(environment),
      needs_review: await payments.countIn('needs_review', environment),
      disputes: (await store.disputes.unresolved({ environment })).length,
      holds_lapsing: await payments.countHoldsEnding(environment, now + LAPSING_WITHIN_MS),
      confirming: await payments.countIn('confirming', environment, new Date(now - STUCK_AFTER_MS)),
      refunds_in_doubt: inDoubt.length,
      failed_refunds: failedRefunds.length,
      unlisted_refunds: unlisted.length,
      stalled_subscriptions: await store.subscriptions.countStalled(environment),
      overdue_invoices: await store.invoices.countOverdue(
        environment,
        new Date(now - OVERDUE_AFTER_MS),
      ),
      failed_webhooks: await store.inbox.countIn('failed'),
      failed_deliveries: await store.outbox.countIn('failed'),
      orphaned_deliveries: await store.outbox.countDueBesides(
        handlers.all().map(({ target }) => target),
        now,
      ),
    };
    return CONCERNS.map((concern) => ({
      concern,
      count: counts[concern],
      ...(examples[concern] && { paymentId: examples[concern] }),
    })).filter(({ count }) => count);
  }

  async function firstSteps(): Promise<Overview['firstSteps']> {
    if (await payments.hasPaid(false)) return [];
    const open = await store.users.actionsOf();
    const storefront = {
      name: 'storefront',
      isDone: ['pay', 'checkout', 'subscribe'].some((action) => open.has(action)),
    } as const;
    return [
      { name: 'credentials', isDone: (await settings.current()).ready().length > 0 },
      { name: 'testPayment', isDone: await payments.hasPaid(true) },
      {
        name: 'offer',
        isDone: (await store.catalog.hasPrices()) || (await store.entries.hasSales()),
      },
      ...(store.users.isInstalled() ? [storefront] : []),
      { name: 'sale', isDone: false },
    ];
  }

  return {
    attention,

    /** The last `days` days, today included, in a time zone or else `offset` minutes ahead of UTC. */
    async get(
      period: { days?: number; offset?: number; timeZone?: string } = {},
    ): Promise<Overview> {
      const { days, offset, timeZone } = parseInput(overviewRequest, period);
      const environment = await settings.environment();
      const stretches = lastDays(
        days,
        Date.now(),
        timeZone ? clockIn(timeZone) : () => offset * 60_000,
      );
      const [{ from, firstDay }] = stretches;
      const sums: DaySum[] = [];
      for (const stretch of stretches)
        sums.push(...(await movements.sumsByDay(environment, stretch)));

      const attempts = { paid: 0, ended: 0 };
      for (const { state, count } of await payments.checkoutsByState(environment, new Date(from))) {
        if (isPaid(state)) attempts.paid += count;
        if (isPaid(state) || hasEndedUnpaid(state)) attempts.ended += count;
      }
      const currencies = revenueByCurrency(sums, firstDay, days);
      const { subscribers, monthly } = await store.subscriptions.recurring(environment);
      const monthlyRecurring = monthly.map((money) => ({
        amount: toDecimal(money),
        currency: money.currency,
      }));
      return {
        environment,
        currencies,
        attempts,
        subscribers,
        monthlyRecurring,
        ...(await store.subscriptions.turnover(environment, from, Date.now())),
        attention: await attention(environment),
        firstSteps: await firstSteps(),
      };
    },
  };
}

export type Overviews = ReturnType<typeof createOverviews>;
