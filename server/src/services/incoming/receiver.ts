import type { ProviderId } from '../../../../contracts/plugin';
import { badRequest, StatusError } from '../../errors';
import type { Log } from '../../host/app';
import type { Delivery } from '../../providers/provider';
import type { Metrics } from '../runtime/metrics';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';
import type { Inbox } from './inbox';

const LOG_REFUSALS_EVERY_MS = 10_000;

interface Needs {
  log: Log;
  metrics: Metrics;
  providers: Providers;
  settings: Settings;
  inbox: Inbox;
}

export function createReceiver({ log, metrics, providers, settings, inbox }: Needs) {
  let loggedAt = 0;

  function refusal(isForged: boolean, reason: string): StatusError {
    metrics.count(isForged ? 'webhooks.forged' : 'webhooks.undecided');
    // Anyone can cause these, so they must not be able to fill the log.
    if (Date.now() - loggedAt > LOG_REFUSALS_EVERY_MS) {
      loggedAt = Date.now();
      log.warn(`A webhook was refused: ${reason}`);
    }
    return isForged
      ? new StatusError(401, 'UnauthorizedError', reason)
      : new StatusError(503, 'ServiceUnavailableError', reason);
  }

  return {
    /** Verifies a webhook and commits it to the inbox. Throws a 401 or a 503 otherwise. */
    async receive(id: ProviderId, delivery: Delivery): Promise<void> {
      const [provider, { environment, account }] = [providers.get(id), await settings.current()];
      // Payments made before a switch of environment still get their events.
      const accounts = [account(id), account(id, environment === 'live' ? 'sandbox' : 'live')];
      const check = await provider.verifyWebhook(delivery, accounts);
      if (check.verdict !== 'genuine') throw refusal(check.verdict === 'forged', check.reason);
      const event = provider.readEvent(delivery.body.toString());
      if (!event) throw badRequest('The body is not an event with an id and a type.');
      await inbox.add({ provider: id, environment: check.environment }, event);
    },
  };
}
