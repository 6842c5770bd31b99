import type { PaymentOutline } from '../../../contracts/payments';
import { useFormat } from '../format';
import { useText } from '../translations';
import { StateBadge } from './Badges';
import { PlainTable } from './PlainTable';
import { PaymentLink } from './RecordLink';
import { Section } from './Section';

/** The payments of an invoice or a subscription. */
export function PaymentsOfRecord({ payments }: { payments: PaymentOutline[] }) {
  const t = useText();
  const format = useFormat();
  if (payments.length === 0) return null;
  return (
    <Section title={t('payments.title')}>
      <PlainTable
        figures={1}
        head={[t('field.payment'), t('field.state'), t('field.time'), t('field.amount')]}
        rows={payments.map(({ id, state, createdAt, amount, currency }) => [
          <PaymentLink id={id} />,
          <StateBadge state={state} />,
          format.time(createdAt),
          format.money(amount, currency),
        ])}
      />
    </Section>
  );
}
