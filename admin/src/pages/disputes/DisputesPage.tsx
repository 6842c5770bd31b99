import { DISPUTE_STATES, type Dispute } from '../../../../contracts/disputes';
import type { Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { DataTable } from '../../components/DataTable';
import { StateFilters, useListQuery } from '../../components/Filters';
import { PaymentLink } from '../../components/RecordLink';
import { Screen } from '../../components/Screen';
import { useText } from '../../translations';
import { useDisputeColumns } from './parts';

export function DisputesPage() {
  const t = useText();
  const { query, isFiltered } = useListQuery(['state']);
  const disputes = useResource<Paged<Dispute>>(`/disputes?${query}`);
  return (
    <Screen title={t('disputes.title')} subtitle={t('disputes.subtitle')}>
      <StateFilters
        hint={t('disputes.search')}
        options={DISPUTE_STATES.map((state) => [state, t(`dispute.${state}`)])}
      />
      <DataTable
        resource={disputes}
        empty={t(isFiltered ? 'filter.noMatch' : 'disputes.empty')}
        columns={[
          { label: t('field.payment'), cell: (row) => <PaymentLink id={row.paymentId} /> },
          ...useDisputeColumns(),
        ]}
      />
    </Screen>
  );
}
