import { Flex } from '@strapi/design-system';
import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import { ALLOWED_IN, INVOICE_ACTIONS, type InvoiceDetail } from '../../../../contracts/invoices';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { EnvironmentBadge } from '../../components/Badges';
import { ConfirmAction } from '../../components/ConfirmAction';
import { CopyInput } from '../../components/CopyInput';
import { Facts } from '../../components/Facts';
import { Fields, Labelled } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { PlainTable } from '../../components/PlainTable';
import { PaymentsOfRecord } from '../../components/PaymentsOfRecord';
import { RecordTimeline } from '../../components/RecordTimeline';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { SyncButton } from '../../components/SyncButton';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { InvoiceBadge } from './InvoiceBadge';

function Actions({ invoice, reload }: { invoice: InvoiceDetail; reload(): Promise<void> }) {
  const t = useText();
  const format = useFormat();
  const can = useCan();
  const { id, state, dueAmount, currency, recipientEmail } = invoice;
  const values = { amount: format.money(dueAmount ?? '0', currency), to: recipientEmail ?? '–' };
  return (
    <Flex gap={2}>
      {INVOICE_ACTIONS.filter(
        (action) => ALLOWED_IN[action].includes(state) && can(`invoices.${action}`),
      ).map((action) => (
        <ConfirmAction
          key={action}
          label={t(`invoice.${action}.title`)}
          variant={action === 'send' ? 'default' : 'tertiary'}
          text={t(`invoice.${action}.text`, values)}
          confirm={t(`invoice.${action}.confirm`, values)}
          isDangerous={action === 'cancel'}
          path={`/invoices/${id}/${action}`}
          describe={() => t(`invoice.${action}.done`)}
          onDone={reload}
        />
      ))}
    </Flex>
  );
}

function Details({ invoice }: { invoice: InvoiceDetail }) {
  const t = useText();
  const format = useFormat();
  const money = (amount: string | null) => amount && format.money(amount, invoice.currency);
  return (
    <>
      <Section title={t('invoice.section')}>
        <Facts
          facts={[
            [t('field.amount'), money(invoice.amount)],
            [t('field.due'), money(invoice.dueAmount)],
            [t('field.dueDate'), invoice.dueDate && format.day(invoice.dueDate)],
            [
              t('field.recipient'),
              [invoice.recipientName, invoice.recipientEmail].filter(Boolean).join('\n') || null,
            ],
          ]}
        />
        {invoice.payerUrl && (
          <Fields>
            <Labelled col={12} name="payerUrl" label={t('invoice.link')}>
              <CopyInput value={invoice.payerUrl} label={t('invoice.link')} />
            </Labelled>
          </Fields>
        )}
        {invoice.items.length > 0 && (
          <PlainTable
            figures={2}
            head={[t('field.item'), t('field.quantity'), t('field.unitAmount')]}
            rows={invoice.items.map(({ name, quantity, unitAmount }) => [
              name,
              quantity,
              money(unitAmount),
            ])}
          />
        )}
      </Section>
      <PaymentsOfRecord payments={invoice.payments} />
      <RecordTimeline record="invoice" entries={invoice.timeline} />
    </>
  );
}

export function InvoicePage() {
  const t = useText();
  const path = `/invoices/${encodeURIComponent(useParams().id ?? '')}`;
  const resource = useResource<{ data: InvoiceDetail }>(path);
  return (
    <Loaded resource={resource}>
      {(invoice) => (
        <Screen
          title={t('invoice.title', { number: invoice.number ?? '' })}
          subtitle={invoice.isOwn ? undefined : t('invoice.foreign')}
          back={<BackButton fallback={ADMIN_PAGES.invoices} />}
          badge={
            <Flex gap={2}>
              <InvoiceBadge state={invoice.state} />
              <EnvironmentBadge environment={invoice.environment} />
            </Flex>
          }
          actions={<SyncButton path={path} states="invoice" onDone={resource.reload} />}
        >
          {invoice.error && <Notice tone="danger">{invoice.error}</Notice>}
          <Actions invoice={invoice} reload={resource.reload} />
          <Details invoice={invoice} />
        </Screen>
      )}
    </Loaded>
  );
}
