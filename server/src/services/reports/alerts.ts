import { ADMIN_PAGES, PROVIDERS } from '../../../../contracts/plugin';
import { adminUrl } from '../../config/addresses';
import type { Origin } from '../../domain/followed';
import type { Refusal } from '../../domain/outcome';
import { taskStore } from '../../store/tasks';
import { inTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';

const REST_MS = 3_600_000;
const MAX_TURN_NAME = 190;
const WATCHED_MS = 900_000;
const [LEAST_ERRORS, HIGH_SHARE] = [10, 0.25];

export interface AlertsService {
  checkErrorRate(): Promise<void>;
  /** Alerts once an hour for each cause, and says whether it did. Call it outside a transaction. */
  refused(origin: Origin, refusal: Refusal, paymentId?: string): Promise<boolean>;
}

/** Sends the e-mail for alerts, and raises one when a provider refuses the site or keeps failing. */
export function alerts({ strapi }: Context): AlertsService {
  const tasks = taskStore(strapi);
  const settings = service(strapi, 'settings');

  service(strapi, 'handlers').builtIn('alert', 'alert-mail', {
    transactional: false,
    when: async () => (await settings.current()).alertEmail !== null,
    async run({ id, alert }) {
      const { alertEmail: to, brandName } = await settings.current();
      const turn = `mail.${alert.kind}`;
      // The alert that took the turn keeps it, so that a failed send is tried again.
      const isTurn =
        (await tasks.takeTurn(turn, REST_MS, id)) || (await tasks.find(turn))?.mark === id;
      if (!to || !isTurn) return;
      await service(strapi, 'mail').send({
        to,
        subject: `${brandName ?? 'Pay Now'}: payments need attention`,
        text: `${alert.message}\n\n${adminUrl(strapi)}${ADMIN_PAGES.overview}\n\nFor the next hour, alerts of this kind are not mailed.`,
      });
    },
  });

  async function checkErrorRate(): Promise<void> {
    const total = await service(strapi, 'metrics').totals(WATCHED_MS);
    for (const id of PROVIDERS) {
      const [calls, errors] = [total(`${id}.calls`), total(`${id}.errors`)];
      if (errors < LEAST_ERRORS || errors < calls * HIGH_SHARE) continue;
      if (!(await tasks.takeTurn(`errors.${id}`, REST_MS))) continue;
      const message = `${errors} of the last ${calls} calls to ${service(strapi, 'providers').get(id).name} failed.`;
      await inTransaction(strapi, () =>
        service(strapi, 'outbox').alert({ kind: 'error_rate', message, paymentId: null }),
      );
    }
  }
  service(strapi, 'background').every('Watching the error rate', checkErrorRate);

  return {
    checkErrorRate,

    async refused({ provider, environment }, { words, cause }, paymentId) {
      const turn = `refusal.${provider}.${environment}.${cause}`.slice(0, MAX_TURN_NAME);
      if (!(await tasks.takeTurn(turn, REST_MS))) return false;
      const message = `Payments in the ${environment} environment need you. ${words}`;
      await inTransaction(strapi, () =>
        service(strapi, 'outbox').alert({ kind: 'refusal', message, paymentId: paymentId ?? null }),
      );
      return true;
    },
  };
}
