import { Flex } from '@strapi/design-system';
import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import type { PaymentDetail } from '../../../../contracts/payments';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { EnvironmentBadge, StateBadge } from '../../components/Badges';
import { Notice } from '../../components/Notice';
import { PlainTable } from '../../components/PlainTable';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { SyncButton } from '../../components/SyncButton';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { useDisputeColumns } from '../disputes/parts';
import { Actions } from './Actions';
import { AddRefund } from './AddRefund';
import { Doubt } from './Doubt';
import { Movements } from './Movements';
import { PaymentFacts } from './PaymentFacts';
import { Purchase } from './Purchase';
import { Timeline } from './Timeline';

function Notices({ payment, onDone }: { payment: PaymentDetail; onDone(): Promise<void> }) {
  const { state, reason, hold, tax } = payment;
  const t = useText();
  const format = useFormat();
  const { expiresAt, guaranteedUntil } = hold?.isOpen
    ? hold
    : { expiresAt: null, guaranteedUntil: null };
  return (
    <>
      {reason && (
        <Notice
          tone={state === 'needs_review' ? 'danger' : 'warning'}
          actions={reason === 'REFUND_UNLISTED' && <AddRefund {...{ payment, onDone }} />}
        >
          {format.reason(reason)}
        </Notice>
      )}
      {tax?.differs && <Notice tone="warning">{t('tax.differs', { country: tax.country })}</Notice>}
      {expiresAt && (
        <Notice tone="primary" title={t('hold.lapses', { time: format.time(expiresAt) })}>
          {guaranteedUntil ? t('hold.guaranteed', { time: format.time(guaranteedUntil) }) : ''}
        </Notice>
      )}
    </>
  );
}

function Disputes({ payment: { disputes } }: { payment: PaymentDetail }) {
  const t = useText();
  const columns = useDisputeColumns();
  if (disputes.length === 0) return null;
  return (
    <Section title={t('disputes.title')}>
      <PlainTable
        head={columns.map(({ label }) => label)}
        rows={disputes.map((row) => columns.map(({ cell }) => cell(row) ?? '–'))}
      />
    </Section>
  );
}

export function PaymentPage() {
  const t = useText();
  const format = useFormat();
  const path = `/payments/${encodeURIComponent(useParams().id ?? '')}`;
  const resource = useResource<{ data: PaymentDetail }>(path);

  return (
    <Loaded resource={resource}>
      {(payment) => (
        <Screen
          title={format.money(payment.amount, payment.currency)}
          back={<BackButton fallback={ADMIN_PAGES.payments} />}
          badge={
            <Flex gap={2}>
              <StateBadge state={payment.state} />
              <EnvironmentBadge environment={payment.environment} />
            </Flex>
          }
          actions={<SyncButton path={path} states="state" onDone={resource.reload} />}
        >
          <Notices payment={payment} onDone={resource.reload} />
          {payment.inDoubt.map((request) => (
            <Doubt key={request.id} request={request} onDone={resource.reload} />
          ))}
          <Actions payment={payment} onDone={resource.reload} />
          <PaymentFacts payment={payment} />
          <Disputes payment={payment} />
          {payment.hold && <Movements title={t('payment.captures')} rows={payment.captures} />}
          <Movements title={t('payment.refunds')} rows={payment.refunds} />
          <Purchase payment={payment} />
          <Timeline entries={payment.timeline} />
        </Screen>
      )}
    </Loaded>
  );
}
