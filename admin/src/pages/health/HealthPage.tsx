import { REFUSALS, type Health } from '../../../../contracts/health';
import { useResource } from '../../api/useResource';
import { Facts } from '../../components/Facts';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import { Checklist } from './Checklist';

const REFRESH_MS = 15_000;

export function HealthPage() {
  const t = useText();
  const resource = useResource<{ data: Health }>('/health', REFRESH_MS);
  return (
    <Loaded resource={resource}>
      {(health) => (
        <Screen title={t('health.title')} subtitle={t('health.subtitle')}>
          <Checklist checks={health.checklist} />
          <Section title={t('health.refusals')} hint={t('health.lastDay')}>
            <Facts
              col={2}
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
