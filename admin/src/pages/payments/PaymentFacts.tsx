import type { Payment } from '../../../../contracts/payments';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { Facts, type Fact } from '../../components/Facts';
import { RecordLink } from '../../components/RecordLink';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';

export function PaymentFacts({ payment }: { payment: Payment }) {
  const t = useText();
  const format = useFormat();
  const money = (amount: string | null) => amount && format.money(amount, payment.currency);

  const link = (page: string, id: string | null) =>
    id && <RecordLink to={`${page}/${id}`}>{t('result.details')}</RecordLink>;
  const further: Fact[] = [
    [t('field.captured'), payment.hold && money(payment.capturedAmount)],
    [t('invoice.section'), link(ADMIN_PAGES.invoices, payment.invoiceId)],
    [t('subscription.section'), link(ADMIN_PAGES.subscriptions, payment.subscriptionId)],
  ];

  return (
    <>
      <Section title={t('payment.section')}>
        <Facts
          facts={[
            [t('field.amount'), money(payment.amount)],
            [t('field.fee'), money(payment.fee)],
            [t('field.net'), money(payment.net)],
            [t('field.refunded'), money(payment.refundedAmount)],
            [t('field.description'), payment.description],
            [t('field.createdAt'), format.time(payment.createdAt)],
            [t('field.paidAt'), payment.paidAt && format.time(payment.paidAt)],
            [t('field.paymentId'), payment.id],
            ...further.filter(([, value]) => value),
          ]}
        />
      </Section>
      <Section title={t(`provider.${payment.provider}`)}>
        <Facts
          facts={[
            [t('field.payer'), payment.payer?.name],
            [t('field.email'), payment.payer?.email],
            [t('field.payerId'), payment.payer?.id],
            [t('field.orderId'), payment.providerOrderId],
            [t('field.captureId'), payment.providerCaptureId],
          ]}
        />
      </Section>
    </>
  );
}
