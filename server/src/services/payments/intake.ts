import type { Money } from '../../../../contracts/money';
import type { Origin } from '../../domain/followed';
import type { Statement } from '../../domain/outcome';
import { blankPayment, type PaymentRecord } from '../../domain/payment';
import { paymentStore } from '../../store/payments';
import { isUniqueViolation } from '../../store/query';
import type { Note } from './ledger';
import { service, type Context } from '../lookup';

/** Money that the provider took without a checkout here. */
export interface Arrival extends Origin {
  account: string;
  captureId: string;
  amount: Money;
  /** The provider's own answer about it. */
  statement: Statement;
  fields: Pick<PaymentRecord, 'kind' | 'site'> & Partial<PaymentRecord>;
}

export interface IntakeService {
  /** Stores an arrival as a payment. A second call for the same capture finds the first's. */
  take(arrival: Arrival, note: Note): Promise<PaymentRecord>;
}

export function intake({ strapi }: Context): IntakeService {
  const settlement = service(strapi, 'settlement');

  return {
    async take({ provider, environment, account, captureId, amount, statement, fields }, note) {
      const identity = { provider, environment, providerCaptureId: captureId };
      const cause = { source: note.source, actor: note.actor, answer: statement };
      const lease = settlement.newLease();
      const at = statement.captures[0]?.at;
      const values = { ...blankPayment(amount), ...fields, ...identity, ...lease, account };
      let held: PaymentRecord;
      try {
        held = await service(strapi, 'ledger').open(
          {
            ...values,
            state: 'confirming',
            dueAt: lease.leaseUntil,
            createdAt: new Date(at ?? Date.now()),
          },
          note,
        );
      } catch (error) {
        const earlier = isUniqueViolation(error) && (await paymentStore(strapi).first(identity));
        if (!earlier) throw error;
        return settlement.settle(earlier, cause);
      }
      return settlement.settleHeld(held, cause);
    },
  };
}
