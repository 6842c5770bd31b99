import { Flex } from '@strapi/design-system';
import { SearchInput } from '@strapi/strapi/admin';
import { useNavigate } from 'react-router-dom';

import type { CustomerOutline } from '../../../../contracts/customers';
import type { Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { DataTable } from '../../components/DataTable';
import { useListQuery } from '../../components/Filters';
import { customerPage, RecordLink } from '../../components/RecordLink';
import { Screen } from '../../components/Screen';
import { useText } from '../../translations';

export function CustomersPage() {
  const t = useText();
  const navigate = useNavigate();
  const { query, isFiltered } = useListQuery([]);
  const customers = useResource<Paged<CustomerOutline>>(`/customers?${query}`);
  return (
    <Screen title={t('customers.title')} subtitle={t('customers.subtitle')}>
      <Flex>
        <SearchInput label={t('filter.search')} placeholder={t('customers.search')} />
      </Flex>
      <DataTable
        paged={false}
        resource={customers}
        empty={t(isFiltered ? 'filter.noMatch' : 'customers.empty')}
        onRowClick={({ id }) => navigate(customerPage(id))}
        columns={[
          {
            label: t('field.email'),
            cell: ({ id }) => <RecordLink to={customerPage(id)}>{id}</RecordLink>,
          },
          {
            label: t('field.type'),
            cell: ({ userId }) => t(userId ? 'customers.user' : 'customers.guest'),
          },
        ]}
      />
    </Screen>
  );
}
