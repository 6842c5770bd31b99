import { ADMIN_PAGES, PROVIDERS } from '../../../../contracts/plugin';
import type { Addresses } from '../../config/addresses';
import type { Origin } from '../../domain/followed';
import type { Refusal } from '../../domain/outcome';
import { HOUR_MS } from '../../domain/time';
import type { App } from '../../host/app';
import type { Store } from '../../store';
import type { Metrics } from '../runtime/metrics';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { BuiltIn } from './handlers';
import type { Outbox, Warning } from './outbox';

const REST_MS = HOUR_MS;
const WATCHED_MS = 900_000;
const [LEAST_ERRORS, HIGH_SHARE] = [10, 0.25];
const MAX_TURN_NAME = 190;

interface Needs {
  store: Store;
  app: App;
  addresses: Addresses;
  metrics: Metrics;
  providers: Providers;
  settings: Settings;
  outbox: Outbox;
}

/** Sends the e-mail for alerts, and raises those about a provider, each at most once an hour. */
export function createAlerts({
  store: { tasks },
  app,
  addresses,
  metrics,
  providers,
  settings,
  outbox,
}: Needs) {
  const mail: BuiltIn<'alert'> = {
    transactional: false,
    when: async (_, current) => (await current()).alertEmail !== null,
    async run({ id, alert }) {
      const { alertEmail: to, brandName } = await settings.current();
      const turn = `mail.${alert.kind}`;
      // The alert that took the turn keeps it, so that a failed send is tried again.
      const isTurn =
        (await tasks.takeTurn(turn, REST_MS, id)) || (await tasks.find(turn))?.mark === id;
      if (!to || !isTurn) return;
      await app.mail({
        to,
        subject: `${brandName ?? 'Pay Now'}: payments need attention`,
        text: `${alert.message}\n\n${addresses.admin()}${ADMIN_PAGES.overview}\n\nFor the next hour, alerts of this kind are not mailed.`,
      });
    },
  };

  return {
    mail,

    async checkErrorRate(): Promise<void> {
      const total = await metrics.totals(WATCHED_MS);
      for (const id of PROVIDERS) {
        const [calls, errors] = [total(`${id}.calls`), total(`${id}.errors`)];
        if (errors < LEAST_ERRORS || errors < calls * HIGH_SHARE) continue;
        if (!(await tasks.takeTurn(`errors.${id}`, REST_MS))) continue;
        const message = `${errors} of the last ${calls} calls to ${providers.get(id).name} failed.`;
        await outbox.alert({ kind: 'error_rate', message });
      }
    },

    /** Tells of records that are lost sight of, once for many. Call it outside a transaction. */
    async unreachable({ provider, environment }: Origin): Promise<void> {
      // What a site has left behind in the sandbox is no concern once it is live.
      if (environment === 'sandbox' && (await settings.environment()) === 'live') return;
      if (!(await tasks.takeTurn(`unreachable.${provider}.${environment}`, REST_MS))) return;
      const { name } = providers.get(provider);
      const message = `The ${environment} credentials in force do not reach some open records at ${name}, which may go on billing. Save the earlier credentials again, or close the records under Payments → Health.`;
      await outbox.alert({ kind: 'unreachable', message });
    },

    /** False when the admin has been told of this cause lately. Call it outside a transaction. */
    async refused(
      { provider, environment }: Origin,
      { words, cause }: Refusal,
      about: Partial<Warning> = {},
    ): Promise<boolean> {
      const turn = `refusal.${provider}.${environment}.${cause}`.slice(0, MAX_TURN_NAME);
      if (!(await tasks.takeTurn(turn, REST_MS))) return false;
      const message = `Payments in the ${environment} environment need you. ${words}`;
      await outbox.alert({ kind: 'refusal', message, ...about });
      return true;
    },
  };
}

export type Alerts = ReturnType<typeof createAlerts>;
