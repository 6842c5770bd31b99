import { Badge, Status, Typography, type StatusProps } from '@strapi/design-system';
import { useTheme } from 'styled-components';

import type { PaymentState } from '../../../contracts/payments';
import type { Environment } from '../../../contracts/plugin';
import { useText } from '../translations';

export type PillVariant = StatusProps['variant'];

// Without the Status's live region: a table of them would be read out on every load.
export function Pill({ variant, children }: { variant: PillVariant; children: string }) {
  // The design system's orange text has too little contrast.
  const { neutral800 } = useTheme().colors;
  const color = variant === 'warning' ? neutral800 : undefined;
  return (
    <Status variant={variant} size="XS" role={undefined} display="inline-block">
      <Typography variant="omega" fontWeight="bold" style={{ whiteSpace: 'nowrap', color }}>
        {children}
      </Typography>
    </Status>
  );
}

const VARIANTS: Record<PaymentState, PillVariant> = {
  created: 'secondary',
  awaiting_approval: 'secondary',
  confirming: 'warning',
  pending: 'warning',
  authorized: 'alternative',
  completed: 'success',
  partially_refunded: 'alternative',
  refunded: 'alternative',
  reversed: 'danger',
  cancelled: 'neutral',
  expired: 'neutral',
  voided: 'neutral',
  failed: 'danger',
  needs_review: 'danger',
};

export function StateBadge({ state }: { state: PaymentState }) {
  const t = useText();
  return <Pill variant={VARIANTS[state]}>{t(`state.${state}`)}</Pill>;
}

export function EnvironmentBadge({ environment }: { environment: Environment }) {
  const t = useText();
  const colour = environment === 'live' ? 'success' : 'warning';
  return (
    <Badge backgroundColor={`${colour}100`} textColor="neutral800" borderColor={`${colour}200`}>
      {t(`environment.${environment}`)}
    </Badge>
  );
}
