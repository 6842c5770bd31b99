import { Flex } from '@strapi/design-system';

import type { AccessEntry } from '../../../../contracts/access';
import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import type { Resource } from '../../api/useResource';
import { Pill } from '../../components/Badges';
import { DataTable, type Column } from '../../components/DataTable';
import { paymentPage, RecordLink } from '../../components/RecordLink';
import { useFormat } from '../../format';
import { useText } from '../../translations';

interface Props {
  resource: Resource<Paged<AccessEntry>>;
  empty: string;
  showsUser?: boolean;
}

/** Rows of the ledger of paid time. */
export function Entries({ showsUser, ...table }: Props) {
  const t = useText();
  const format = useFormat();

  function lengthOf({ months, days }: AccessEntry): string | null {
    if (months !== null) return t('access.months', { count: months });
    return days === null ? null : t('access.days', { count: days });
  }

  function sourceOf({ kind, paymentId, subscriptionId, counts }: AccessEntry) {
    const to = paymentId
      ? paymentPage(paymentId)
      : `${ADMIN_PAGES.subscriptions}/${subscriptionId}`;
    if (!paymentId && !subscriptionId) return t(`access.kind.${kind}`);
    return (
      <Flex gap={2}>
        <RecordLink to={to}>{t(`access.kind.${kind}`)}</RecordLink>
        {!counts && <Pill variant="neutral">{t('access.notKept')}</Pill>}
      </Flex>
    );
  }

  const user: Column<AccessEntry> = {
    label: t('access.user'),
    cell: ({ userId, userEmail }) => (
      <RecordLink to={`${ADMIN_PAGES.access}/${userId}`}>
        {userEmail ?? t('subscription.noUser')}
      </RecordLink>
    ),
  };
  return (
    <DataTable
      {...table}
      columns={[
        ...(showsUser ? [user] : []),
        { label: t('access.product'), cell: (row) => row.product },
        { label: t('access.source'), cell: sourceOf },
        { label: t('access.length'), cell: lengthOf },
        ...(showsUser
          ? []
          : [
              { label: t('field.reason'), cell: (row: AccessEntry) => row.reason },
              { label: t('access.by'), cell: (row: AccessEntry) => row.actor },
            ]),
        { label: t('field.time'), cell: (row) => format.day(row.at) },
      ]}
    />
  );
}
