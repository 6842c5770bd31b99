import type { ProviderId } from '../../../../contracts/plugin';
import { withQuery, type Addresses } from '../../config/addresses';
import { isLive, type SubscriptionRecord } from '../../domain/subscription';
import {
  hasStarted,
  isGivenUp,
  isPaying,
  isUndecided,
  transition,
} from '../../domain/subscription-phase';
import { messageOf, notFound } from '../../errors';
import type { Log } from '../../host/app';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import { isExpected } from '../lifecycle/check';
import type { Shared } from '../runtime/shared';
import type { Settings } from '../settings/settings';
import type { SubscriptionCheck, SubscriptionLedger } from './subscription-ledger';
import type { SubscriptionSync } from './subscription-sync';

const awaitsApproval = (row: SubscriptionRecord): boolean =>
  hasStarted(row)
    ? isLive(row.state) && (row.change !== null || row.paidThrough === null)
    : !isGivenUp(row);
const canTurnBack = (row: SubscriptionRecord): boolean =>
  row.change ? !row.change.startsAt : isUndecided(row) && !isPaying(row);

interface Needs {
  store: Store;
  log: Log;
  addresses: Addresses;
  shared: Shared;
  settings: Settings;
  subscriptionLedger: SubscriptionLedger;
  subscriptionSync: SubscriptionSync;
}

/** A subscriber comes back from the provider. */
export function createSubscriberRedirects({
  store: { subscriptions },
  log,
  addresses,
  shared,
  settings,
  subscriptionLedger: ledger,
  subscriptionSync: sync,
}: Needs) {
  async function approve(check: SubscriptionCheck): Promise<SubscriptionRecord> {
    await shared.allowCall(check.row.documentId);
    return sync.ask(check);
  }
  const turnBack = ({ row, finish }: SubscriptionCheck) =>
    finish({ changes: row.change ? { change: null } : transition(row, 'turned_back') });

  return {
    /** Gives the address to send them on to. */
    async back(
      provider: ProviderId,
      { id, token }: { id: unknown; token: unknown },
      hasApproved: boolean,
    ): Promise<string> {
      const found =
        (isId(id) && (await subscriptions.first({ provider, providerSubscriptionId: id }))) ||
        (isId(token) && (await subscriptions.first({ provider, approvalToken: token })));
      if (!found) throw notFound('No subscription on this site has this id.');
      const { documentId, returnUrl, cancelUrl } = found;

      const work = hasApproved
        ? ledger.hold(found, { source: 'return' }, approve, awaitsApproval)
        : ledger.hold(found, { source: 'cancel' }, turnBack, canTurnBack);
      // The subscriber goes on whatever happens, and the reconciler asks again.
      await work.catch((error: unknown) => {
        if (!isExpected(error)) log.error(`Subscription ${documentId}: ${messageOf(error)}`);
      });
      const address =
        (hasApproved ? null : cancelUrl) ?? returnUrl ?? (await settings.current()).frontendUrl;
      return address
        ? withQuery(address, 'subscription', documentId)
        : addresses.result(documentId);
    },
  };
}
