import { useIntl } from 'react-intl';

import { REFUSALS, type Health } from '../../../../contracts/health';
import { useResource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { Pill } from '../../components/Badges';
import { Facts } from '../../components/Facts';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { Attention } from '../overview/Attention';
import { Checklist } from './Checklist';
import { OtherAddress } from './OtherAddress';
import { Unreachable } from './Unreachable';
import { VanishedUsers } from './VanishedUsers';

const REFRESH_MS = 15_000;

function Activity({ health }: { health: Health }) {
  const t = useText();
  const format = useFormat();
  const { formatNumber } = useIntl();
  const { lastWebhookAt, lastReconcilerPass, refusedWebhooks, backlog } = health;
  const inUnit = (value: number | null, unit: string) =>
    value === null ? null : formatNumber(value, { style: 'unit', unit, maximumFractionDigits: 0 });
  return (
    <>
      <Section title={t('health.background')}>
        <Facts
          col={4}
          facts={[
            [t('health.lastWebhook'), lastWebhookAt && format.time(lastWebhookAt)],
            [t('health.refusedWebhooks'), t('health.refusedWebhooks.value', refusedWebhooks)],
            [t('health.lastPass'), lastReconcilerPass && format.time(lastReconcilerPass)],
            [t('health.backlog.webhooks'), backlog.webhooks],
            [t('health.backlog.deliveries'), backlog.deliveries],
            [t('health.backlog.payments'), backlog.payments],
          ]}
        />
      </Section>
      {health.providers.map(
        ({ provider, calls, errorRate, meanLatencyMs, tokenSecondsLeft: left }) => (
          <Section key={provider} title={t(`provider.${provider}`)} hint={t('health.lastDay')}>
            <Facts
              facts={[
                [t('health.calls'), formatNumber(calls)],
                [
                  t('health.errorRate'),
                  errorRate === null
                    ? null
                    : formatNumber(errorRate, { style: 'percent', maximumFractionDigits: 1 }),
                ],
                [t('health.latency'), inUnit(meanLatencyMs, 'millisecond')],
                [t('health.token'), inUnit(left === null ? null : left / 60, 'minute')],
              ]}
            />
          </Section>
        ),
      )}
    </>
  );
}

export function HealthPage() {
  const t = useText();
  const can = useCan();
  const resource = useResource<{ data: Health }>('/health', REFRESH_MS);
  const clear = (
    <ActionButton
      path="/health/clear-caches"
      onDone={resource.reload}
      describe={() => t('health.cleared')}
    >
      {t('health.clear')}
    </ActionButton>
  );
  return (
    <Loaded resource={resource}>
      {(health) => (
        <Screen
          title={t('health.title')}
          subtitle={t('health.subtitle')}
          badge={
            <Pill variant={health.status === 'ok' ? 'success' : 'warning'}>
              {t(`health.${health.status}`)}
            </Pill>
          }
          actions={can('health.clear') && clear}
        >
          <OtherAddress site={health.site} reload={resource.reload} />
          {health.attention.length > 0 && (
            <Section title={t('attention.title')}>
              <Attention items={health.attention} />
            </Section>
          )}
          {health.attention.some(({ concern }) => concern === 'unreachable') && (
            <Unreachable reload={resource.reload} />
          )}
          <VanishedUsers {...health.vanishedUsers} />
          <Checklist checks={health.checklist} onDone={resource.reload} />
          <Activity health={health} />
          <Section title={t('health.refusals')} hint={t('health.lastDay')}>
            <Facts
              col={4}
              facts={REFUSALS.map((reason) => [
                t(`refusal.${reason}`),
                health.refusedCheckouts[reason],
              ])}
            />
          </Section>
        </Screen>
      )}
    </Loaded>
  );
}
