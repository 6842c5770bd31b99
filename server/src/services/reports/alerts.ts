import { ADMIN_PAGES, PROVIDERS } from '../../../../contracts/plugin';
import { adminUrl } from '../../config/addresses';
import { taskStore } from '../../store/tasks';
import { inTransaction } from '../../store/transactions';
import { service, type Context } from '../lookup';

const REST_MS = 3_600_000;
const WATCHED_MS = 900_000;
const [LEAST_ERRORS, HIGH_SHARE] = [10, 0.25];

/** Sends the e-mail for alerts, and raises one when a provider's calls keep failing. */
export function alerts({ strapi }: Context): { checkErrorRate(): Promise<void> } {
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

  return { checkErrorRate };
}
