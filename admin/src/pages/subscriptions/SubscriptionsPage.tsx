import { LinkButton } from '@strapi/design-system';
import { Link, useNavigate } from 'react-router-dom';

import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import { SUBSCRIPTION_STATES, type SubscriptionRow } from '../../../../contracts/subscriptions';
import { useResource } from '../../api/useResource';
import { EnvironmentBadge } from '../../components/Badges';
import { DataTable } from '../../components/DataTable';
import { StateFilters, useListQuery } from '../../components/Filters';
import { RecordLink } from '../../components/RecordLink';
import { Screen } from '../../components/Screen';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { SubscriptionBadge, useRate } from './parts';

const pageOf = ({ id }: SubscriptionRow): string => `${ADMIN_PAGES.subscriptions}/${id}`;

export function SubscriptionsPage() {
  const t = useText();
  const format = useFormat();
  const rate = useRate();
  const navigate = useNavigate();
  const { query, isFiltered } = useListQuery(['state']);
  const subscriptions = useResource<Paged<SubscriptionRow>>(`/subscriptions?${query}`);
  const toImport = useCan()('subscriptions.import') && (
    <LinkButton tag={Link} to="import" variant="secondary">
      {t('subscribers.title')}
    </LinkButton>
  );
  return (
    <Screen title={t('subscriptions.title')} actions={toImport}>
      <StateFilters
        hint={t('subscriptions.search')}
        options={SUBSCRIPTION_STATES.map((state) => [state, t(`subscription.${state}`)])}
      />
      <DataTable
        resource={subscriptions}
        empty={t(isFiltered ? 'filter.noMatch' : 'subscriptions.empty')}
        onRowClick={(row) => navigate(pageOf(row))}
        columns={[
          {
            label: t('field.subscriber'),
            cell: (row) => (
              <RecordLink to={pageOf(row)}>{row.userEmail ?? t('subscription.noUser')}</RecordLink>
            ),
          },
          { label: t('field.state'), cell: (row) => <SubscriptionBadge state={row.state} /> },
          { label: t('field.plan'), cell: (row) => row.name },
          { label: t('field.amount'), cell: rate },
          { label: t('field.provider'), cell: (row) => t(`provider.${row.provider}`) },
          {
            label: t('field.paidThrough'),
            cell: (row) => row.paidThrough && format.day(row.paidThrough),
          },
          {
            label: t('field.environment'),
            cell: (row) => <EnvironmentBadge environment={row.environment} />,
          },
        ]}
      />
    </Screen>
  );
}
