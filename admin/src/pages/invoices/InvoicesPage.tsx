import { Flex, LinkButton } from '@strapi/design-system';
import { useFetchClient } from '@strapi/strapi/admin';
import { useEffect, useRef } from 'react';
import { Link, useNavigate } from 'react-router-dom';

import { INVOICE_STATES, type Invoice } from '../../../../contracts/invoices';
import { ADMIN_PAGES, PLUGIN_ID, type Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { EnvironmentBadge } from '../../components/Badges';
import { DataTable } from '../../components/DataTable';
import { StateFilters, useListQuery } from '../../components/Filters';
import { RecordLink } from '../../components/RecordLink';
import { Screen } from '../../components/Screen';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { InvoiceBadge } from './InvoiceBadge';

const pageOf = ({ id }: Invoice): string => `${ADMIN_PAGES.invoices}/${id}`;

/** Looks for invoices that were made at PayPal. A failure leaves the stored list as it is. */
function useRefreshOnOpening(reload: () => Promise<void>): void {
  const { post } = useFetchClient();
  const latest = useRef(reload);
  latest.current = reload;
  useEffect(() => {
    post(`/${PLUGIN_ID}/invoices/refresh`, {})
      .then(() => latest.current())
      .catch(() => undefined);
  }, [post]);
}

export function InvoicesPage() {
  const t = useText();
  const format = useFormat();
  const navigate = useNavigate();
  const canCreate = useCan()('invoices.create');
  const { query, isFiltered } = useListQuery(['state']);
  const invoices = useResource<Paged<Invoice>>(`/invoices?${query}`);
  useRefreshOnOpening(invoices.reload);

  const actions = (
    <Flex gap={2}>
      <ActionButton<{ added: number }>
        path="/invoices/refresh"
        body={{ force: true }}
        onDone={invoices.reload}
        describe={(found) => t('invoices.found', found)}
      >
        {t('action.refresh')}
      </ActionButton>
      {canCreate && (
        <LinkButton tag={Link} to={`${ADMIN_PAGES.invoices}/new`}>
          {t('invoices.new')}
        </LinkButton>
      )}
    </Flex>
  );

  return (
    <Screen title={t('invoices.title')} subtitle={t('invoices.subtitle')} actions={actions}>
      <StateFilters
        hint={t('invoices.search')}
        options={INVOICE_STATES.map((state) => [state, t(`invoice.${state}`)])}
      />
      <DataTable
        resource={invoices}
        empty={t(isFiltered ? 'filter.noMatch' : 'invoices.empty')}
        onRowClick={(row) => navigate(pageOf(row))}
        columns={[
          {
            label: t('field.number'),
            cell: (row) => <RecordLink to={pageOf(row)}>{row.number ?? row.id}</RecordLink>,
          },
          { label: t('field.state'), cell: (row) => <InvoiceBadge state={row.state} /> },
          { label: t('field.recipient'), cell: (row) => row.recipientName ?? row.recipientEmail },
          {
            label: t('field.amount'),
            cell: (row) => row.amount && format.money(row.amount, row.currency),
          },
          { label: t('field.dueDate'), cell: (row) => row.dueDate && format.day(row.dueDate) },
          {
            label: t('field.environment'),
            cell: (row) => <EnvironmentBadge environment={row.environment} />,
          },
        ]}
      />
    </Screen>
  );
}
