import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import type { RecordKind, UnreachableRecord } from '../../../../contracts/unreachable';
import { useResource } from '../../api/useResource';
import { CloseRecord } from '../../components/CloseRecord';
import { DataTable } from '../../components/DataTable';
import { useListQuery } from '../../components/Filters';
import { RecordLink } from '../../components/RecordLink';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

const pageOf = (kind: RecordKind, id: string): string =>
  kind === 'dispute' ? ADMIN_PAGES.disputes : `${ADMIN_PAGES[`${kind}s`]}/${id}`;

export function Unreachable({ reload }: { reload(): Promise<void> }) {
  const t = useText();
  const format = useFormat();
  const can = useCan();
  const records = useResource<Paged<UnreachableRecord>>(`/unreachable?${useListQuery([]).query}`);
  const onDone = async () => void (await Promise.all([records.reload(), reload()]));
  const close = {
    label: t('access.actions'),
    cell: ({ id, kind }: UnreachableRecord) => <CloseRecord {...{ id, kind, onDone }} />,
  };
  return (
    <Section plain title={t('unreachable.title')} hint={t('unreachable.hint')}>
      <DataTable
        resource={records}
        empty={t('attention.none')}
        columns={[
          {
            label: t('unreachable.record'),
            cell: ({ id, kind }) => (
              <RecordLink to={pageOf(kind, id)}>{t(`unreachable.${kind}`)}</RecordLink>
            ),
          },
          { label: t('field.provider'), cell: ({ provider }) => t(`provider.${provider}`) },
          { label: t('field.providerId'), cell: (row) => row.providerId },
          { label: t('field.time'), cell: (row) => format.day(row.createdAt) },
          ...(can('records.close') ? [close] : []),
        ]}
      />
    </Section>
  );
}
