import { Box, SingleSelect, SingleSelectOption, Typography } from '@strapi/design-system';
import { lazy, Suspense } from 'react';
import { useIntl } from 'react-intl';
import { useSearchParams } from 'react-router-dom';

import type { Overview } from '../../../../contracts/overview';
import { EnvironmentBadge } from '../../components/Badges';
import { Facts, type Fact } from '../../components/Facts';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { Attention } from './Attention';
import { FirstSteps } from './FirstSteps';
import { useOverview } from './useOverview';

const RevenueChart = lazy(() => import('./RevenueChart'));

const PERIODS = ['7', '30', '90', '365'];

function Figures({ overview }: { overview: Overview }) {
  const { attempts, subscribers, monthlyRecurring } = overview;
  const t = useText();
  const { formatNumber } = useIntl();
  const format = useFormat();
  const monthly = monthlyRecurring.map(({ amount, currency }) => format.money(amount, currency));
  const rate = formatNumber(attempts.paid / attempts.ended, { style: 'percent' });
  return (
    <Facts
      col={4}
      facts={[
        [
          t('overview.successRate'),
          attempts.ended ? t('overview.rate', { ...attempts, rate }) : null,
        ],
        [t('overview.subscribers'), formatNumber(subscribers)],
        [t('overview.monthly'), monthly.join('\n') || null],
        ...(['newSubscribers', 'lostSubscribers', 'triallingSubscribers'] as const).map(
          (name): Fact => [t(`overview.${name}`), formatNumber(overview[name])],
        ),
      ]}
    />
  );
}

function Revenue({ overview: { currencies } }: { overview: Overview }) {
  const t = useText();
  const format = useFormat();
  if (currencies.length === 0) {
    return (
      <Section title={t('overview.revenue')}>
        <Typography textColor="neutral600">{t('overview.empty')}</Typography>
      </Section>
    );
  }
  return currencies.map((revenue) => (
    <Section key={revenue.currency} title={t('overview.revenueIn', { currency: revenue.currency })}>
      <Facts
        facts={(['gross', 'fees', 'refunds', 'net'] as const).map((name) => [
          t(`field.${name}`),
          format.money(revenue[name], revenue.currency),
        ])}
      />
      <Suspense fallback={<Box height="24rem" />}>
        <RevenueChart revenue={revenue} />
      </Suspense>
    </Section>
  ));
}

export function OverviewPage() {
  const t = useText();
  const [params, setParams] = useSearchParams();
  const days = params.get('days') ?? '30';
  const period = (
    <SingleSelect
      aria-label={t('overview.period')}
      value={days}
      onChange={(next) => setParams({ days: String(next) })}
    >
      {PERIODS.map((option) => (
        <SingleSelectOption key={option} value={option}>
          {t('overview.days', { days: option })}
        </SingleSelectOption>
      ))}
    </SingleSelect>
  );

  return (
    <Loaded resource={useOverview(days)}>
      {(overview) => (
        <Screen
          title={t('overview.title')}
          badge={<EnvironmentBadge environment={overview.environment} />}
          actions={period}
        >
          {overview.firstSteps.length > 0 && (
            <Section title={t('firstSteps.title')} hint={t('firstSteps.hint')}>
              <FirstSteps steps={overview.firstSteps} />
            </Section>
          )}
          <Section title={t('attention.title')}>
            <Attention items={overview.attention} />
          </Section>
          <Section title={t('overview.sales')}>
            <Figures overview={overview} />
          </Section>
          <Revenue overview={overview} />
        </Screen>
      )}
    </Loaded>
  );
}
