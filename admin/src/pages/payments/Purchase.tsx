import { Link } from '@strapi/design-system';

import type { PaymentDetail } from '../../../../contracts/payments';
import { Facts } from '../../components/Facts';
import { PlainTable } from '../../components/PlainTable';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';

function Items({ payment: { items, breakdown, currency, code, tax } }: { payment: PaymentDetail }) {
  const t = useText();
  const format = useFormat();
  const money = (amount: string) => format.money(amount, currency);
  const taxes = tax?.rates.length
    ? tax.rates.map(({ name, percent, amount }) => [
        t(tax.included ? 'tax.included' : 'tax.added', {
          name: name ?? t('field.tax'),
          percent: Number(percent),
        }),
        amount,
      ])
    : [[t('field.tax'), breakdown?.tax]];
  const extras = [
    [code ? t('field.discountBy', { code }) : t('field.discount'), `-${breakdown?.discount}`],
    [t('field.shipping'), breakdown?.shipping],
    ...taxes,
  ].flatMap(([label, amount = '0']) => (Number(amount) ? [[label, '', '', money(amount)]] : []));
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

function Documents({ payment: { documents } }: { payment: PaymentDetail }) {
  const t = useText();
  const format = useFormat();
  return (
    <Section title={t('documents.title')}>
      <PlainTable
        head={[t('documents.number'), t('documents.kind'), t('documents.issuedAt')]}
        rows={documents.map(({ number, kind, issuedAt, url }) => [
          <Link key={number} href={url} isExternal>
            {number}
          </Link>,
          t(`documents.${kind}`),
          format.time(issuedAt),
        ])}
      />
    </Section>
  );
}

/** What was bought and by whom. A payment from the Pay Now page has neither. */
export function Purchase({ payment }: { payment: PaymentDetail }) {
  const t = useText();
  const { customer, shippingAddress: address, tax, userId, reference, metadata } = payment;
  const place =
    address && [address.postalCode, address.city, address.region].filter(Boolean).join(' ');
  const lines = address && [address.name, address.line1, address.line2, place, address.country];
  const facts: [string, string | null | undefined][] = [
    [t('field.name'), customer?.name],
    [t('field.email'), customer?.email],
    [t('field.phone'), customer?.phone],
    [t('field.userId'), userId],
    [t('field.shipTo'), lines?.filter(Boolean).join('\n')],
    [t('field.billingAddress'), payment.billingAddress],
    [t('tax.country'), [tax?.country, tax?.region].filter(Boolean).join('-')],
    [t('tax.reportedCountry'), tax?.reportedCountry],
    [t('field.reference'), reference],
    [t('field.metadata'), metadata && JSON.stringify(metadata, null, 1)],
  ];
  const known = facts.filter(([, value]) => value);
  return (
    <>
      {payment.items.length > 0 && <Items payment={payment} />}
      {payment.documents.length > 0 && <Documents payment={payment} />}
      {known.length > 0 && (
        <Section title={t('field.customer')}>
          <Facts facts={known} />
        </Section>
      )}
    </>
  );
}
