import type { Simulator } from '../../simulator';

export interface Taken {
  paymentId: string;
  id: string;
  minor: number;
  refunds: { id: string; minor: number }[];
}

const cents = ({ value }: { value: string }) => Math.round(Number(value) * 100);

/** The money that the providers have taken or are about to, by their own books. */
export const takenAt = (simulator: Simulator): Taken[] => [
  ...simulator.orders().flatMap(({ unit, captures }) =>
    captures
      .filter(({ status }) => status !== 'DECLINED')
      .map(({ id, amount, refunds }) => ({
        paymentId: unit.custom_id!,
        id,
        minor: cents(amount),
        refunds: refunds.map((each) => ({ id: each.id, minor: cents(each.amount) })),
      })),
  ),
  ...simulator.sales().flatMap(({ intent, refunds }) =>
    intent?.status === 'succeeded' || intent?.status === 'processing'
      ? {
          paymentId: intent.metadata.paymentId,
          id: intent.id,
          minor: intent.amount_received,
          refunds: refunds.map(({ id, amount }) => ({ id, minor: amount })),
        }
      : [],
  ),
];
