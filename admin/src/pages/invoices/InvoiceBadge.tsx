import type { InvoiceState } from '../../../../contracts/invoices';
import { Pill, type PillVariant } from '../../components/Badges';
import { useText } from '../../translations';

const VARIANTS: Record<InvoiceState, PillVariant> = {
  creating: 'warning',
  draft: 'secondary',
  scheduled: 'secondary',
  sent: 'warning',
  pending: 'warning',
  partially_paid: 'warning',
  paid: 'success',
  partially_refunded: 'alternative',
  refunded: 'alternative',
  cancelled: 'neutral',
  failed: 'danger',
};

export function InvoiceBadge({ state }: { state: InvoiceState }) {
  const t = useText();
  return <Pill variant={VARIANTS[state]}>{t(`invoice.${state}`)}</Pill>;
}
