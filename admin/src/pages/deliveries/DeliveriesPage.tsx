import { Flex, Typography } from '@strapi/design-system';

import { DELIVERY_STATES, type Delivery } from '../../../../contracts/events';
import type { Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { ConfirmAction } from '../../components/ConfirmAction';
import { DataTable } from '../../components/DataTable';
import { useListQuery } from '../../components/Filters';
import { JobBadge, JobFilters, JOBS_REFRESH_MS } from '../../components/Jobs';
import { PaymentLink } from '../../components/RecordLink';
import { Screen } from '../../components/Screen';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

function Handler({ delivery }: { delivery: Delivery }) {
  const t = useText();
  const format = useFormat();
  const { handler, state, isRegistered, error, failures, nextTryAt } = delivery;
  const notes = [
    error && (failures ? `${t('job.failures', { count: failures })}: ${error}` : error),
    error && nextTryAt && t('job.nextTry', { time: format.time(nextTryAt) }),
    state !== 'delivered' && !isRegistered && t('deliveries.notRegistered'),
  ].filter(Boolean);
  return (
    <Flex direction="column" alignItems="flex-start" maxWidth="30rem">
      <Typography>{handler}</Typography>
      {notes.map((note, index) => (
        <Typography
          key={index}
          variant="pi"
          textColor="neutral600"
          style={{ whiteSpace: 'normal', overflowWrap: 'anywhere' }}
        >
          {note}
        </Typography>
      ))}
    </Flex>
  );
}

export function DeliveriesPage() {
  const t = useText();
  const format = useFormat();
  const canRetry = useCan()('deliveries.retry');
  const { query, isFiltered } = useListQuery(['state']);
  const deliveries = useResource<Paged<Delivery>>(`/deliveries?${query}`, JOBS_REFRESH_MS);

  const stateOf = ({ id, state, error, isRegistered, handler }: Delivery) => (
    <Flex gap={2}>
      <JobBadge state={state} />
      {canRetry && (error || state === 'dropped') && (
        <ActionButton
          path={`/deliveries/${id}/retry`}
          onDone={deliveries.reload}
          describe={() => t('deliveries.queued')}
        >
          {t('deliveries.retry')}
        </ActionButton>
      )}
      {canRetry && (state === 'failed' || (state === 'waiting' && !isRegistered)) && (
        <ConfirmAction
          isDangerous
          label={t('deliveries.drop')}
          text={t('deliveries.drop.text', { handler })}
          confirm={t('deliveries.drop')}
          path={`/deliveries/${id}/drop`}
          describe={() => t('deliveries.dropped')}
          onDone={deliveries.reload}
        />
      )}
    </Flex>
  );

  return (
    <Screen title={t('deliveries.title')} subtitle={t('deliveries.subtitle')}>
      <JobFilters states={DELIVERY_STATES} hint={t('deliveries.search')} />
      <DataTable
        resource={deliveries}
        empty={t(isFiltered ? 'filter.noMatch' : 'deliveries.empty')}
        columns={[
          { label: t('field.event'), cell: (row) => row.event },
          { label: t('field.handler'), cell: (row) => <Handler delivery={row} /> },
          { label: t('field.state'), cell: stateOf },
          { label: t('field.payment'), cell: (row) => <PaymentLink id={row.paymentId} /> },
          { label: t('field.time'), cell: (row) => format.time(row.createdAt) },
        ]}
      />
    </Screen>
  );
}
