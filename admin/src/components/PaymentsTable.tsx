import { useNavigate } from 'react-router-dom';

import type { Payment } from '../../../contracts/payments';
import type { Paged } from '../../../contracts/plugin';
import type { Resource } from '../api/useResource';
import { useFormat } from '../format';
import { useText } from '../translations';
import { EnvironmentBadge, StateBadge } from './Badges';
import { DataTable } from './DataTable';
import { paymentPage, RecordLink } from './RecordLink';

export function PaymentsTable(props: {
  resource: Resource<Paged<Payment>>;
  empty: string;
  paged?: boolean;
}) {
  const t = useText();
  const format = useFormat();
  const navigate = useNavigate();
  return (
    <DataTable
      {...props}
      onRowClick={({ id }) => navigate(paymentPage(id))}
      columns={[
        {
          label: t('field.amount'),
          cell: (row) => (
            <RecordLink to={paymentPage(row.id)}>
              {format.money(row.amount, row.currency)}
            </RecordLink>
          ),
        },
        { label: t('field.state'), cell: (row) => <StateBadge state={row.state} /> },
        { label: t('field.description'), cell: (row) => row.description },
        {
          label: t('field.payer'),
          cell: (row) => row.customer?.email ?? row.payer?.email ?? row.payer?.name ?? null,
        },
        { label: t('field.createdAt'), cell: (row) => format.time(row.createdAt) },
        {
          label: t('field.environment'),
          cell: (row) => <EnvironmentBadge environment={row.environment} />,
        },
      ]}
    />
  );
}
