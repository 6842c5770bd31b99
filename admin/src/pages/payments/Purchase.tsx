import type { Payment } from '../../../../contracts/payments';
import { Facts } from '../../components/Facts';
import { PlainTable } from '../../components/PlainTable';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';

function Items({ payment: { items, breakdown, currency } }: { payment: Payment }) {
  const t = useText();
  const format = useFormat();
  const money = (amount: string) => format.money(amount, currency);
  const extras = (['tax', 'shipping', 'discount'] as const).flatMap((part) => {
    const amount = breakdown?.[part] ?? '0';
    const signed = part === 'discount' ? `-${amount}` : amount;
    return Number(amount) ? [[t(`field.${part}`), '', '', money(signed)]] : [];
  });
  return (
    <Section title={t('payment.items')}>
      <PlainTable
        figures={3}
        head={[t('field.item'), t('field.quantity'), t('field.unitAmount'), t('field.amount')]}
        rows={[
          ...items.map((item) => [
            item.name,
            item.quantity,
            money(item.unitAmount),
            money(item.amount),
          ]),
          ...extras,
        ]}
      />
    </Section>
  );
}

/** What was bought and by whom. A payment from the Pay Now page has neither. */
export function Purchase({ payment }: { payment: Payment }) {
  const t = useText();
  const { customer, shippingAddress: address, userId, reference, metadata } = payment;
  const place =
    address && [address.postalCode, address.city, address.region].filter(Boolean).join(' ');
  const lines = address && [address.name, address.line1, address.line2, place, address.country];
  const facts: [string, string | null | undefined][] = [
    [t('field.name'), customer?.name],
    [t('field.email'), customer?.email],
    [t('field.phone'), customer?.phone],
    [t('field.userId'), userId],
    [t('field.shipTo'), lines?.filter(Boolean).join('\n')],
    [t('field.reference'), reference],
    [t('field.metadata'), metadata && JSON.stringify(metadata, null, 1)],
  ];
  const known = facts.filter(([, value]) => value);
  return (
    <>
      {payment.items.length > 0 && <Items payment={payment} />}
      {known.length > 0 && (
        <Section title={t('field.customer')}>
          <Facts facts={known} />
        </Section>
      )}
    </>
  );
}
