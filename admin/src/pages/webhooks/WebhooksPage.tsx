import { useNavigate } from 'react-router-dom';

import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import { WEBHOOK_STATES, type WebhookEvent } from '../../../../contracts/webhooks';
import { useResource } from '../../api/useResource';
import { DataTable } from '../../components/DataTable';
import { useListQuery } from '../../components/Filters';
import { JobBadge, JobFilters, JOBS_REFRESH_MS } from '../../components/Jobs';
import { PaymentLink, RecordLink } from '../../components/RecordLink';
import { Screen } from '../../components/Screen';
import { useFormat } from '../../format';
import { useText } from '../../translations';

const pageOf = ({ id }: WebhookEvent): string => `${ADMIN_PAGES.webhooks}/${id}`;

export function WebhooksPage() {
  const t = useText();
  const format = useFormat();
  const navigate = useNavigate();
  const { query, isFiltered } = useListQuery(['state']);
  const events = useResource<Paged<WebhookEvent>>(`/webhooks?${query}`, JOBS_REFRESH_MS);

  return (
    <Screen title={t('webhooks.title')} subtitle={t('webhooks.subtitle')}>
      <JobFilters states={WEBHOOK_STATES} hint={t('webhooks.search')} />
      <DataTable
        resource={events}
        empty={t(isFiltered ? 'filter.noMatch' : 'webhooks.empty')}
        onRowClick={(row) => navigate(pageOf(row))}
        columns={[
          {
            label: t('field.type'),
            cell: (row) => <RecordLink to={pageOf(row)}>{row.type}</RecordLink>,
          },
          { label: t('field.state'), cell: (row) => <JobBadge state={row.state} /> },
          {
            label: t('field.outcome'),
            cell: (row) => row.error ?? (row.outcome && t(`outcome.${row.outcome}`)),
          },
          { label: t('field.payment'), cell: (row) => <PaymentLink id={row.paymentId} /> },
          { label: t('field.receivedAt'), cell: (row) => format.time(row.createdAt) },
        ]}
      />
    </Screen>
  );
}
