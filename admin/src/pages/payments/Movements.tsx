import type { Movement } from '../../../../contracts/movements';
import { Pill } from '../../components/Badges';
import { PlainTable } from '../../components/PlainTable';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';

const VARIANTS = { pending: 'warning', completed: 'success', failed: 'danger' } as const;

export function Movements({ title, rows }: { title: string; rows: Movement[] }) {
  const t = useText();
  const format = useFormat();
  if (rows.length === 0) return null;
  return (
    <Section title={title}>
      <PlainTable
        figures={1}
        head={[
          t('field.time'),
          t('field.state'),
          t('field.captureId'),
          t('field.note'),
          t('field.amount'),
        ]}
        rows={rows.map(({ type, state, ...row }) => [
          format.time(row.occurredAt),
          <Pill variant={VARIANTS[state]}>{t(`state.${state}`)}</Pill>,
          row.providerId ?? '–',
          type === 'reversal' ? t('refund.reversal') : (row.error ?? row.note ?? '–'),
          format.money(row.amount, row.currency),
        ])}
      />
    </Section>
  );
}
