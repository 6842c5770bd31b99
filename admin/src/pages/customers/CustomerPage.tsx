import { BackButton } from '@strapi/strapi/admin';

import type { CustomerDetail, Erased } from '../../../../contracts/customers';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { StateBadge } from '../../components/Badges';
import { ConfirmAction } from '../../components/ConfirmAction';
import { DataTable } from '../../components/DataTable';
import { Empty } from '../../components/Empty';
import { useListQuery } from '../../components/Filters';
import { PlainTable } from '../../components/PlainTable';
import { paymentPage, RecordLink } from '../../components/RecordLink';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { GiveAccess, HeldAccess } from '../access/HeldAccess';
import { Actions } from '../payments/Actions';
import { SubscriptionBadge, useRate } from '../subscriptions/parts';
import { SubscriptionActions } from '../subscriptions/SubscriptionActions';

interface Props {
  customer: CustomerDetail;
  onDone(): Promise<void>;
}

function Subscriptions({ customer: { subscriptions }, onDone }: Props) {
  const t = useText();
  const format = useFormat();
  const rate = useRate();
  if (subscriptions.length === 0) return <Empty>{t('customers.noSubscriptions')}</Empty>;
  return (
    <PlainTable
      head={[
        t('field.plan'),
        t('field.state'),
        t('field.amount'),
        t('field.provider'),
        t('field.paidThrough'),
        t('access.actions'),
      ]}
      rows={subscriptions.map((each) => [
        <RecordLink to={`${ADMIN_PAGES.subscriptions}/${each.id}`}>{each.name}</RecordLink>,
        <SubscriptionBadge state={each.state} />,
        rate(each),
        t(`provider.${each.provider}`),
        each.paidThrough ? format.day(each.paidThrough) : '–',
        <SubscriptionActions subscription={each} onDone={onDone} />,
      ])}
    />
  );
}

function Payments({ customer: { payments }, onDone }: Props) {
  const t = useText();
  const format = useFormat();
  return (
    <DataTable
      resource={{ body: payments, error: undefined, isLoading: false, reload: onDone }}
      empty={t('customers.noPayments')}
      columns={[
        {
          label: t('field.amount'),
          cell: ({ id, amount, currency }) => (
            <RecordLink to={paymentPage(id)}>{format.money(amount, currency)}</RecordLink>
          ),
        },
        { label: t('field.state'), cell: ({ state }) => <StateBadge state={state} /> },
        { label: t('field.description'), cell: ({ description }) => description },
        { label: t('field.createdAt'), cell: ({ createdAt }) => format.day(createdAt) },
        {
          label: t('access.actions'),
          cell: (payment) => <Actions isInRow {...{ payment, onDone }} />,
        },
      ]}
    />
  );
}

export function CustomerPage() {
  const t = useText();
  const canErase = useCan()('payments.erase');
  const { query } = useListQuery(['email']);
  const resource = useResource<{ data: CustomerDetail }>(`/customer?${query}`);
  const onDone = resource.reload;
  const erase = (email: string) => (
    <ConfirmAction<Erased>
      isDangerous
      variant="danger-light"
      label={t('erase.title')}
      text={t('customers.erase.text', { email })}
      confirm={t('erase.confirm')}
      path="/customer/erase"
      body={{ email }}
      describe={(erased) => t('customers.erase.done', { ...erased })}
      onDone={onDone}
    />
  );
  return (
    <Loaded resource={resource}>
      {(customer) => (
        <Screen
          title={customer.id}
          subtitle={t(customer.userId ? 'customers.user' : 'customers.guest')}
          back={<BackButton fallback={ADMIN_PAGES.customers} />}
          actions={canErase && erase(customer.id)}
        >
          {customer.userId && (
            <>
              <Section title={t('subscriptions.title')}>
                <Subscriptions {...{ customer, onDone }} />
              </Section>
              <Section
                title={t('access.held')}
                actions={<GiveAccess variant="tertiary" user={customer.userId} onDone={onDone} />}
              >
                <HeldAccess user={customer.userId} access={customer.access} onDone={onDone} />
              </Section>
            </>
          )}
          <Section plain title={t('payments.title')}>
            <Payments {...{ customer, onDone }} />
          </Section>
        </Screen>
      )}
    </Loaded>
  );
}
