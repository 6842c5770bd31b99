import { Flex, Typography } from '@strapi/design-system';

import type { Concern, Overview } from '../../../../contracts/overview';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { RecordLink } from '../../components/RecordLink';
import { useText } from '../../translations';

const PAGES: Record<Concern, string> = {
  other_address: ADMIN_PAGES.health,
  unreachable: ADMIN_PAGES.health,
  needs_review: `${ADMIN_PAGES.payments}?state=needs_review`,
  disputes: ADMIN_PAGES.disputes,
  holds_lapsing: `${ADMIN_PAGES.payments}?state=authorized`,
  confirming: `${ADMIN_PAGES.payments}?state=confirming`,
  vanished_users: ADMIN_PAGES.health,
  refunds_in_doubt: ADMIN_PAGES.payments,
  failed_refunds: ADMIN_PAGES.payments,
  unlisted_refunds: ADMIN_PAGES.payments,
  stalled_subscriptions: `${ADMIN_PAGES.subscriptions}?state=suspended`,
  overdue_invoices: ADMIN_PAGES.invoices,
  orphaned_deliveries: `${ADMIN_PAGES.deliveries}?state=waiting`,
  failed_webhooks: `${ADMIN_PAGES.webhooks}?state=failed`,
  failed_deliveries: `${ADMIN_PAGES.deliveries}?state=failed`,
};

export function Attention({ items }: { items: Overview['attention'] }) {
  const t = useText();
  if (items.length === 0)
    return <Typography textColor="neutral600">{t('attention.none')}</Typography>;
  return (
    <Flex tag="ul" direction="column" alignItems="flex-start" gap={2}>
      {items.map(({ concern, count, paymentId }) => (
        <li key={concern}>
          <RecordLink to={paymentId ? `${PAGES[concern]}/${paymentId}` : PAGES[concern]}>
            {t(`attention.${concern}`, { count })}
          </RecordLink>
        </li>
      ))}
    </Flex>
  );
}
