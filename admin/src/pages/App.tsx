import { Box, Divider, SingleSelect, SingleSelectOption } from '@strapi/design-system';
import { Layouts, Page, SubNav } from '@strapi/strapi/admin';
import type { ComponentType } from 'react';
import { Navigate, Route, Routes, useNavigate, useParams } from 'react-router-dom';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { Protected } from '../components/Screen';
import { useCan } from '../permissions';
import { SECTIONS, type SectionName } from '../sections';
import { useText } from '../translations';
import { AccessPage } from './access/AccessPage';
import { MemberPage } from './access/MemberPage';
import { AuditPage } from './audit/AuditPage';
import { CustomerPage } from './customers/CustomerPage';
import { CustomersPage } from './customers/CustomersPage';
import { DeliveriesPage } from './deliveries/DeliveriesPage';
import { DisputesPage } from './disputes/DisputesPage';
import { HealthPage } from './health/HealthPage';
import { InvoicePage } from './invoices/InvoicePage';
import { InvoicesPage } from './invoices/InvoicesPage';
import { NewInvoicePage } from './invoices/NewInvoicePage';
import { OverviewPage } from './overview/OverviewPage';
import { PaymentPage } from './payments/PaymentPage';
import { PaymentsPage } from './payments/PaymentsPage';
import { ImportPage } from './subscriptions/ImportPage';
import { PlansPage } from './subscriptions/PlansPage';
import { SubscriptionPage } from './subscriptions/SubscriptionPage';
import { SubscriptionsPage } from './subscriptions/SubscriptionsPage';
import { WebhookPage } from './webhooks/WebhookPage';
import { WebhooksPage } from './webhooks/WebhooksPage';

/** Each section's pages, by their path inside it. */
const PAGES: Record<SectionName, Record<string, ComponentType>> = {
  overview: { '': OverviewPage },
  invoices: { '': InvoicesPage, new: NewInvoicePage, ':id': InvoicePage },
  customers: { '': CustomersPage, person: CustomerPage },
  subscriptions: { '': SubscriptionsPage, import: ImportPage, ':id': SubscriptionPage },
  plans: { '': PlansPage },
  access: { '': AccessPage, ':id': MemberPage },
  disputes: { '': DisputesPage },
  audit: { '': AuditPage },
  payments: { '': PaymentsPage, ':id': PaymentPage },
  webhooks: { '': WebhooksPage, ':id': WebhookPage },
  deliveries: { '': DeliveriesPage },
  health: { '': HealthPage },
};

/** Strapi hides the side navigation on a phone. */
function PhoneNavigation({ names }: { names: SectionName[] }) {
  const t = useText();
  const navigate = useNavigate();
  const [current] = (useParams()['*'] ?? '').split('/');
  return (
    <Box display={{ initial: 'block', medium: 'none' }} padding={4} paddingBottom={0}>
      <SingleSelect
        aria-label={t('plugin.name')}
        value={current}
        onChange={(name) => navigate(`/plugins/${PLUGIN_ID}/${name}`)}
      >
        {names.map((name) => (
          <SingleSelectOption key={name} value={name}>
            {t(`${name}.title`)}
          </SingleSelectOption>
        ))}
      </SingleSelect>
    </Box>
  );
}

export default function App() {
  const t = useText();
  const can = useCan();
  const allowed = SECTIONS.filter(({ permission }) => can(permission));
  const [first] = allowed;
  if (!first) return <Page.NoPermissions />;

  const navigation = (
    <SubNav.Main aria-label={t('plugin.name')}>
      <SubNav.Header label={t('plugin.name')} />
      <Divider />
      <SubNav.Sections>
        {[...new Set(allowed.map(({ group }) => group))].map((group) => (
          <SubNav.Section key={group} label={t(`group.${group}`)}>
            {allowed
              .filter((section) => section.group === group)
              .map(({ name }) => (
                <SubNav.Link key={name} to={name} label={t(`${name}.title`)} />
              ))}
          </SubNav.Section>
        ))}
      </SubNav.Sections>
    </SubNav.Main>
  );

  return (
    <Layouts.Root sideNav={navigation}>
      <PhoneNavigation names={allowed.map(({ name }) => name)} />
      <Routes>
        <Route index element={<Navigate replace to={first.name} />} />
        {SECTIONS.flatMap(({ name, permission }) =>
          Object.entries(PAGES[name]).map(([path, Content]) => (
            <Route
              key={`${name}/${path}`}
              path={`${name}/${path}`}
              element={
                <Protected key={name} by={permission}>
                  <Content />
                </Protected>
              }
            />
          )),
        )}
        <Route path="*" element={<Page.Error content={t('error.noPage')} />} />
      </Routes>
    </Layouts.Root>
  );
}
