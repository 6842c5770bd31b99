import { Link, Typography } from '@strapi/design-system';
import type { MouseEvent } from 'react';
import { Link as RouterLink } from 'react-router-dom';

import { ADMIN_PAGES } from '../../../contracts/plugin';
import { useCan } from '../permissions';

/** A link that can stand inside a table row which is itself clickable. */
export const RecordLink = ({ to, children }: { to: string; children: string }) => (
  <Link tag={RouterLink} to={to} onClick={(event: MouseEvent) => event.stopPropagation()}>
    {children}
  </Link>
);

export const paymentPage = (id: string): string => `${ADMIN_PAGES.payments}/${id}`;

/** A payment's id, shortened, and as a link for those who may open it. */
export function PaymentLink({ id }: { id: string | null }) {
  const canRead = useCan()('payments.read');
  if (!id || !canRead) return <Typography>{id ?? '–'}</Typography>;
  return <RecordLink to={paymentPage(id)}>{`${id.slice(0, 10)}…`}</RecordLink>;
}

export const customerPage = (email: string): string =>
  `${ADMIN_PAGES.customers}/person?${new URLSearchParams({ email })}`;
