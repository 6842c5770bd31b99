import type { Environment } from '../../../../contracts/plugin';
import type { EntryRef } from '../../../../contracts/sale';
import { digest } from '../../domain/digest';
import { keyOf, ownedIn } from '../../domain/entry';
import { hasEndedUnpaid, isKept, isUnpaidAndOpen, type PaymentRecord } from '../../domain/payment';
import { NOT_FOUND } from '../../domain/settlement';
import { conflict, StatusError } from '../../errors';
import type { Store } from '../../store';
import type { BuiltIn } from '../events/handlers';
import type { Outbox } from '../events/outbox';
import type { Settlement } from './settlement';

type Attempt = Partial<Pick<PaymentRecord, 'cart' | 'userId' | 'requestKey'>>;

/** Money that the site has, or that is on its way. */
const stands = ({ state }: PaymentRecord): boolean =>
  !hasEndedUnpaid(state) && !['refunded', 'reversed', 'voided'].includes(state);

export const beingBought = (name: string): StatusError =>
  conflict(`Your payment for "${name}" is under way. Do not pay again.`);

function refuseFor(
  { name, ...entry }: EntryRef & { name: string },
  standing: PaymentRecord[],
): void {
  if (standing.some(isKept))
    throw new StatusError(409, 'AlreadyOwnedError', `You already own "${name}".`, { entry });
  if (standing.some(({ reason }) => reason === NOT_FOUND))
    throw conflict(
      `We cannot tell whether your earlier payment for "${name}" went through. Please contact us.`,
    );
  if (standing.length) throw beingBought(name);
}

interface Needs {
  store: Store;
  outbox: Outbox;
  settlement: Settlement;
}

/** A user pays once for an entry that locks something. */
export function createOwnership({ store, outbox, settlement }: Needs) {
  /** Closes those that could still be paid. Gives those with money. */
  async function standingAmong(payments: PaymentRecord[]): Promise<PaymentRecord[]> {
    const closed: PaymentRecord[] = [];
    for (const payment of payments) closed.push(await settlement.supersede(payment));
    return closed.filter(stands);
  }

  /** A claim, or a refund that fails, can give a user what they have bought since. */
  const afterRegaining: BuiltIn<'payment.claimed' | 'refund.failed'> = {
    transactional: false,
    when: ({ payment }) => payment.items.some(({ entry }) => entry),
    async run({ payment: { id } }) {
      const payment = await store.payments.find(id);
      if (!payment?.userId || !stands(payment)) return;
      const holder = { userId: payment.userId, environment: payment.environment };
      for (const entry of ownedIn(payment.cart)) {
        const attempts = await store.entrySales.attempts(holder, entry);
        const [other] = await standingAmong(attempts.filter((each) => each.documentId !== id));
        if (!other) continue;
        const message = `One user has paid twice for "${entry.name}", with payments ${other.documentId} and ${id}. Refund one of them.`;
        await outbox.alert({ kind: 'mismatch', message, paymentId: id });
      }
    },
  };

  /** A card is charged with no word from the site, which then cannot refuse. */
  const afterPayment: BuiltIn<'payment.completed'> = {
    transactional: false,
    when: ({ payment }) => payment.items.some(({ entry }) => entry),
    async run({ payment: { id } }) {
      const entry = await store.entries.withdrawnAmong(
        ownedIn((await store.payments.find(id))?.cart),
      );
      if (!entry) return;
      const message = `Payment ${id} is for "${entry.name}", which is no longer published. Publish it again, or refund the payment.`;
      await outbox.alert({ kind: 'mismatch', message, paymentId: id });
    },
  };

  return {
    afterRegaining,
    afterPayment,

    /** Throws a 409 for an entry that is owned. Gives the slots with which the new payment is stored. */
    async makeWay(
      { cart, userId, requestKey }: Attempt,
      environment: Environment,
    ): Promise<Map<string, string>> {
      const slots = new Map<string, string>();
      if (!userId) return slots;
      const wanted = [];
      for (const entry of ownedIn(cart)) {
        const attempts = await store.entrySales.attempts({ userId, environment }, entry);
        // One with the same key is this very request, clicked twice.
        const rivals = attempts.filter((each) => !requestKey || each.requestKey !== requestKey);
        // Before any is closed, so that a refused cart leaves the buyer's other checkouts alone.
        refuseFor(
          entry,
          rivals.filter((each) => stands(each) && !isUnpaidAndOpen(each.state)),
        );
        wanted.push({ entry, rivals });
        slots.set(keyOf(entry), digest(environment, userId, keyOf(entry), attempts.length));
      }
      for (const { entry, rivals } of wanted) refuseFor(entry, await standingAmong(rivals));
      return slots;
    },
  };
}

export type Ownership = ReturnType<typeof createOwnership>;
