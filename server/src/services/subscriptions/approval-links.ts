import type { Addresses } from '../../config/addresses';
import { canBill, type Terms } from '../../domain/subscription';
import { firstChargeOf } from '../../domain/subscription-charge';
import { isGivenUp, isTooOld, transition } from '../../domain/subscription-phase';
import type { Billing } from '../../providers/provider';
import type { Store } from '../../store';
import type { Settings } from '../settings/settings';
import type { MadeOnce, ProviderAccount } from './made-once';
import type { Plans } from './plans';
import type { SubscriptionCheck } from './subscription-ledger';

interface Needs {
  store: Store;
  addresses: Addresses;
  settings: Settings;
  madeOnce: MadeOnce;
  plans: Plans;
}

/** Has the provider make the link at which a user approves a new subscription. */
export function createApprovalLinks({ store, addresses, settings, madeOnce, plans }: Needs) {
  /** The provider is asked, since other keys may be the same account's, and a customer can be deleted. */
  async function customerFor(
    check: SubscriptionCheck,
    account: ProviderAccount,
    { createCustomer, hasCustomer }: Billing,
  ): Promise<string | null> {
    if (!createCustomer || !hasCustomer) return null;
    const { userId: id } = check.row;
    const known = await store.subscriptions.customersOf(check.row);
    // A customer cannot be billed in two currencies at once.
    const taken = (await store.subscriptions.ofUser(id, account.environment))
      .filter((other) => canBill(other) && other.currency !== check.row.currency)
      .map(({ providerCustomerId }) => providerCustomerId);
    let found: string | undefined;
    for (const each of known)
      found ??= !taken.includes(each) && (await hasCustomer(each)) ? each : undefined;
    found ??= await madeOnce.once(account, { identity: ['customer', id, known] }, async (key) =>
      createCustomer({ id, email: (await store.users.emailsOf([id])).get(id) ?? null }, key),
    );
    await check.edit({ changes: { providerCustomerId: found } });
    return found;
  }

  /** Where a plan cannot have another price for its first charge. */
  async function couponFor(terms: Terms, account: ProviderAccount, { createCoupon }: Billing) {
    const [first, code] = [firstChargeOf(terms), terms.billed?.first?.code?.code ?? ''];
    if (!first || !createCoupon || first.minor === terms.money.minor) return undefined;
    const off = { ...first, minor: terms.money.minor - first.minor };
    const identity = ['coupon', code, off.minor, off.currency];
    return madeOnce.once(account, { identity }, (key) => createCoupon(code, off, key));
  }

  /** Gives the changes to store. */
  return async function open(check: SubscriptionCheck, account: ProviderAccount, billing: Billing) {
    const { row } = check;
    if (isGivenUp(row)) return transition(row, 'withdrawn');
    if (isTooOld(row, Date.now())) return transition(row, 'too_old');
    const { provider, documentId: recordId, startsAt, terms } = row;
    const { brandName } = await settings.current();
    return madeOnce.using(account, async () => {
      const planId = await plans.ensure(row, terms);
      const { id, ...approval } = await billing.subscribe({
        ...{ recordId, planId, startsAt, brandName, trialDays: terms.trialDays },
        customerId: await customerFor(check, account, billing),
        couponId: await couponFor(terms, account, billing),
        needsShipping: !!terms.needsShipping,
        shipsTo: terms.billed?.each.isShippingRated && terms.billed.each.place?.country,
        locale: row.language,
        ...addresses.waysBack(provider),
      });
      return {
        ...transition(row, 'opened'),
        providerSubscriptionId: id,
        providerPlanId: planId,
        ...approval,
      };
    });
  };
}

export type ApprovalLinks = ReturnType<typeof createApprovalLinks>;
