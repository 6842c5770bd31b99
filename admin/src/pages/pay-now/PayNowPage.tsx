import { Link, LinkButton } from '@strapi/design-system';
import { Link as RouterLink, useSearchParams } from 'react-router-dom';

import type { Payment, PayNowStatus } from '../../../../contracts/payments';
import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { EnvironmentBadge } from '../../components/Badges';
import { Notice } from '../../components/Notice';
import { PaymentsTable } from '../../components/PaymentsTable';
import { Loaded, Protected, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { PayForm } from './PayForm';
import { Result } from './Result';

const RECENT_REFRESH_MS = 10_000;

function SetupNotices({ status }: { status: PayNowStatus }) {
  const t = useText();
  const canFix = useCan()('credentials.manage');
  const { problem, environment, adminUrl } = status;
  const fix = (
    <LinkButton tag={RouterLink} to={ADMIN_PAGES.credentials} variant="tertiary">
      {t('pay.openCredentials')}
    </LinkButton>
  );
  return (
    <>
      {problem && (
        <Notice tone="warning" title={t('pay.notSetUp')} actions={canFix && fix}>
          {t(`problem.${problem}`, { environment })} {!canFix && t('pay.askSomeone')}
        </Notice>
      )}
      {new URL(adminUrl).origin !== window.location.origin && (
        <Notice tone="warning">{t('pay.otherAddress', { adminUrl })}</Notice>
      )}
    </>
  );
}

function RecentPayments() {
  const t = useText();
  const recent = useResource<Paged<Payment>>('/payments?pageSize=5', RECENT_REFRESH_MS);
  const all = (
    <Link tag={RouterLink} to={ADMIN_PAGES.payments}>
      {t('pay.allPayments')}
    </Link>
  );
  return (
    <Section plain title={t('pay.recent')} actions={all}>
      <PaymentsTable resource={recent} empty={t('payments.empty')} paged={false} />
    </Section>
  );
}

function PayNow() {
  const t = useText();
  const can = useCan();
  const paymentId = useSearchParams()[0].get('payment');
  return (
    <Loaded resource={useResource<{ data: PayNowStatus }>('/status')}>
      {(status) => (
        <Screen
          title={t('pay.title')}
          subtitle={t(`pay.subtitle.${status.environment}`)}
          badge={<EnvironmentBadge environment={status.environment} />}
        >
          <SetupNotices status={status} />
          {paymentId && <Result key={paymentId} id={paymentId} environment={status.environment} />}
          <PayForm status={status} />
          {can('payments.read') && <RecentPayments />}
        </Screen>
      )}
    </Loaded>
  );
}

export default function PayNowPage() {
  return (
    <Protected by="payments.create">
      <PayNow />
    </Protected>
  );
}
