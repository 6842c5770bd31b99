import { Flex } from '@strapi/design-system';
import { ArrowClockwise } from '@strapi/icons';
import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import type { PaymentDetail } from '../../../../contracts/payments';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { EnvironmentBadge, StateBadge } from '../../components/Badges';
import { Notice } from '../../components/Notice';
import { Loaded, Screen } from '../../components/Screen';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { PaymentFacts } from './PaymentFacts';
import { Purchase } from './Purchase';
import { Timeline } from './Timeline';

function SyncButton({ id, onDone }: { id: string; onDone(): Promise<void> }) {
  const t = useText();
  return (
    <ActionButton<PaymentDetail>
      path={`/payments/${id}/sync`}
      startIcon={<ArrowClockwise />}
      onDone={onDone}
      describe={({ state }) => t('payment.synced', { state: t(`state.${state}`) })}
    >
      {t('payment.sync')}
    </ActionButton>
  );
}

export function PaymentPage() {
  const t = useText();
  const format = useFormat();
  const can = useCan();
  const { id = '' } = useParams();
  const resource = useResource<{ data: PaymentDetail }>(`/payments/${encodeURIComponent(id)}`);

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
          actions={
            <Flex gap={2}>
              {payment.paidAt && can('receipts.send') && (
                <ActionButton
                  path={`/payments/${payment.id}/receipt`}
                  variant="tertiary"
                  onDone={resource.reload}
                  describe={() => t('timeline.receipt_sent')}
                >
                  {t('payment.sendReceipt')}
                </ActionButton>
              )}
              {can('payments.sync') && <SyncButton id={payment.id} onDone={resource.reload} />}
            </Flex>
          }
        >
          {payment.reason && (
            <Notice tone={payment.state === 'needs_review' ? 'danger' : 'warning'}>
              {format.reason(payment.reason)}
            </Notice>
          )}
          <PaymentFacts payment={payment} />
          <Purchase payment={payment} />
          <Timeline entries={payment.timeline} />
        </Screen>
      )}
    </Loaded>
  );
}
