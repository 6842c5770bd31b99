import { Flex } from '@strapi/design-system';
import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import { ADMIN_PAGES } from '../../../../contracts/plugin';
import type { SubscriptionDetail } from '../../../../contracts/subscriptions';
import { useResource } from '../../api/useResource';
import { EnvironmentBadge } from '../../components/Badges';
import { CloseRecord } from '../../components/CloseRecord';
import { Facts } from '../../components/Facts';
import { Notice } from '../../components/Notice';
import { PaymentsOfRecord } from '../../components/PaymentsOfRecord';
import { customerPage, RecordLink } from '../../components/RecordLink';
import { RecordTimeline } from '../../components/RecordTimeline';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { SyncButton } from '../../components/SyncButton';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { SubscriptionActions } from './SubscriptionActions';
import { SubscriptionBadge, useRate } from './parts';

export function SubscriptionPage() {
  const t = useText();
  const format = useFormat();
  const rate = useRate();
  const can = useCan();
  const path = `/subscriptions/${encodeURIComponent(useParams().id ?? '')}`;
  const resource = useResource<{ data: SubscriptionDetail }>(path);
  const time = (iso: string | null) => iso && format.time(iso);
  const subscriber = (email: string | null) =>
    email && can('customers.read') ? (
      <RecordLink to={customerPage(email)}>{email}</RecordLink>
    ) : (
      (email ?? t('subscription.noUser'))
    );

  return (
    <Loaded resource={resource}>
      {(subscription) => (
        <Screen
          title={subscription.name}
          back={<BackButton fallback={ADMIN_PAGES.subscriptions} />}
          badge={
            <Flex gap={2}>
              <SubscriptionBadge state={subscription.state} />
              <EnvironmentBadge environment={subscription.environment} />
            </Flex>
          }
          actions={<SyncButton path={path} states="subscription" onDone={resource.reload} />}
        >
          {subscription.isUnreachable && (
            <Notice
              tone="danger"
              actions={
                <CloseRecord id={subscription.id} kind="subscription" onDone={resource.reload} />
              }
            >
              {t('unreachable.notice')}
            </Notice>
          )}
          <SubscriptionActions subscription={subscription} onDone={resource.reload} />
          <Section title={t('subscription.section')}>
            <Facts
              facts={[
                [t('field.subscriber'), subscriber(subscription.userEmail)],
                [t('field.plan'), `${subscription.price}\n${rate(subscription)}`],
                [t('field.tier'), subscription.tier],
                [t('field.provider'), t(`provider.${subscription.provider}`)],
                [t('field.providerId'), subscription.providerSubscriptionId],
                [t('field.paidThrough'), time(subscription.paidThrough)],
                [t('field.accessUntil'), time(subscription.accessUntil)],
                [t('field.nextBilling'), time(subscription.nextBillingAt)],
                [t('field.trialEnds'), time(subscription.trialEndsAt)],
                [
                  t('subscription.nextPlan'),
                  subscription.nextPlan &&
                    [
                      subscription.nextPlan.price,
                      time(subscription.nextPlan.startsAt) ?? t('subscription.awaiting_approval'),
                    ].join('\n'),
                ],
              ]}
            />
          </Section>
          <PaymentsOfRecord payments={subscription.payments} />
          <RecordTimeline record="subscription" entries={subscription.timeline} />
        </Screen>
      )}
    </Loaded>
  );
}
