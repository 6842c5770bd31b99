import { Flex, LinkButton } from '@strapi/design-system';
import { SearchInput } from '@strapi/strapi/admin';
import { Link } from 'react-router-dom';

import { PAYMENT_STATES, type Payment } from '../../../../contracts/payments';
import { ADMIN_PAGES, ENVIRONMENTS, PROVIDERS, type Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { ChoiceFilter, DayFilter, useListQuery } from '../../components/Filters';
import { PaymentsTable } from '../../components/PaymentsTable';
import { Screen } from '../../components/Screen';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { Export } from './Export';

export function PaymentsPage() {
  const t = useText();
  const can = useCan();
  const { query, isFiltered } = useListQuery(['state', 'environment', 'provider', 'currency']);
  const payments = useResource<Paged<Payment>>(`/payments?${query}`);
  const { total, hasMore } = payments.body?.meta.pagination ?? {};

  return (
    <Screen
      title={t('payments.title')}
      subtitle={
        total === undefined
          ? '\u00a0'
          : t(hasMore ? 'payments.countOver' : 'payments.count', { total })
      }
      actions={
        <Flex gap={2}>
          {can('payments.export') && <Export query={query} />}
          {can('payments.create') && (
            <LinkButton tag={Link} to={ADMIN_PAGES.payNow}>
              {t('pay.title')}
            </LinkButton>
          )}
        </Flex>
      }
    >
      <Flex gap={2} wrap="wrap">
        <SearchInput label={t('payments.search')} placeholder={t('payments.search.placeholder')} />
        <ChoiceFilter
          name="state"
          label={t('field.state')}
          options={PAYMENT_STATES.map((state) => [state, t(`state.${state}`)])}
        />
        <ChoiceFilter
          name="environment"
          label={t('field.environment')}
          options={ENVIRONMENTS.map((name) => [name, t(`environment.${name}`)])}
        />
        <ChoiceFilter
          name="provider"
          label={t('field.provider')}
          options={PROVIDERS.map((id) => [id, t(`provider.${id}`)])}
        />
        <ChoiceFilter
          name="currency"
          label={t('field.currency')}
          options={Intl.supportedValuesOf('currency').map((code) => [code, code])}
        />
        <DayFilter name="from" label={t('filter.from')} />
        <DayFilter name="to" label={t('filter.to')} />
      </Flex>
      <PaymentsTable
        resource={payments}
        empty={t(isFiltered ? 'payments.noMatch' : 'payments.empty')}
      />
    </Screen>
  );
}
