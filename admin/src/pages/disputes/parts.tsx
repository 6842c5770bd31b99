import { Link } from '@strapi/design-system';

import type { Dispute } from '../../../../contracts/disputes';
import { Pill } from '../../components/Badges';
import type { Column } from '../../components/DataTable';
import { useFormat } from '../../format';
import { useText } from '../../translations';

const VARIANTS = {
  needs_response: 'danger',
  open: 'warning',
  under_review: 'warning',
  resolved: 'neutral',
} as const;

/** The provider's code, as words. */
const inWords = (code: string): string =>
  code.charAt(0).toUpperCase() + code.slice(1).toLowerCase().replaceAll('_', ' ');

export function useDisputeColumns(): Column<Dispute>[] {
  const t = useText();
  const format = useFormat();
  return [
    { label: t('field.amount'), cell: (row) => format.money(row.amount, row.currency) },
    {
      label: t('field.state'),
      cell: ({ state, outcome }) => (
        <Pill variant={outcome === 'won' ? 'success' : VARIANTS[state]}>
          {t(`dispute.${outcome ?? state}`)}
        </Pill>
      ),
    },
    { label: t('field.reason'), cell: (row) => row.reason && inWords(row.reason) },
    { label: t('field.respondBy'), cell: (row) => row.respondBy && format.day(row.respondBy) },
    {
      label: t('field.case'),
      cell: (row) => (
        <Link isExternal href={row.url}>
          {t(`provider.${row.provider}`)}
        </Link>
      ),
    },
  ];
}
