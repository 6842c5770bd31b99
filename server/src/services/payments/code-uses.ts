import type { Environment } from '../../../../contracts/plugin';
import type { CodeUses as Counts } from '../../../../contracts/totals';
import type { CodeRef } from '../../domain/cart';
import { digest } from '../../domain/digest';
import type { Discount } from '../../domain/price-rules';
import { refusal } from '../../errors';
import type { Store } from '../../store';

export interface Redeemer {
  environment: Environment;
  userId: string | null;
  /** A guest's. A user is known by the address of their account. */
  customerEmail?: string | null;
  buyerKey: string | null;
}

type Holder = Redeemer & { documentId: string };

/** A code's uses are reserved, taken and released like stock. Each environment counts its own. */
export function createCodeUses({ store: { codeUses, priceRules, users } }: { store: Store }) {
  async function customerOf({ userId, customerEmail }: Redeemer) {
    const email = userId ? (await users.emailsOf([userId])).get(userId) : customerEmail;
    return { userId, emailKey: email ? digest(email.toLowerCase()) : null };
  }

  /** With `sparesOwn`, as if this buyer's open checkouts had been ended. */
  async function obstacleTo(discount: Discount, who: Redeemer, sparesOwn: boolean) {
    const { id: discountId, maxUses, oncePerCustomer } = discount;
    const scope = {
      discountId,
      environment: who.environment,
      sparing: sparesOwn ? who.buyerKey : null,
    };
    if (oncePerCustomer && (await codeUses.count({ ...scope, by: await customerOf(who) })))
      return refusal('code', 'code.usedByYou');
    return maxUses !== null && (await codeUses.count(scope)) >= maxUses
      ? refusal('code', 'code.usedUp')
      : undefined;
  }

  return {
    obstacleTo,
    take: codeUses.take,
    release: codeUses.release,

    /** Call it before any read in the transaction that stores the holder, so that MySQL counts afresh. */
    async reserve({ id: discountId, isLimited }: CodeRef, holder: Holder): Promise<void> {
      if (isLimited) await priceRules.lock(discountId);
      const discount = isLimited ? await priceRules.discount(discountId) : undefined;
      const obstacle = discount && (await obstacleTo(discount, holder, false));
      if (obstacle) throw obstacle;
      const { documentId: holderId, environment, buyerKey } = holder;
      await codeUses.add({
        ...(await customerOf(holder)),
        discountId,
        environment,
        holderId,
        buyerKey,
        isTaken: false,
      });
    },

    countsOf: async (discountId: string, environment: Environment): Promise<Counts> => ({
      used: await codeUses.count({ discountId, environment, isTaken: true }),
      reserved: await codeUses.count({ discountId, environment, isTaken: false }),
    }),
  };
}

export type CodeUses = ReturnType<typeof createCodeUses>;
