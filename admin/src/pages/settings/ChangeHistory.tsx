import { Typography } from '@strapi/design-system';

import type { SettingChange, SettingsHistoryEntry } from '../../../../contracts/settings';
import { History } from '../../components/History';
import { Section } from '../../components/Section';
import { useText, type TextKey, type Translate } from '../../translations';

function describe({ setting, action, value }: SettingChange, t: Translate): string {
  const [field, environment, provider] = setting.split('.').reverse();
  const label = t(`setting.${field}` as TextKey);
  const name = environment
    ? `${label} (${t(`credentials.${provider}.${environment}` as TextKey)})`
    : label;
  if (action === 'removed') return t('history.removed', { name });
  return value === undefined ? t('history.changed', { name }) : t('history.set', { name, value });
}

export function ChangeHistory({ entries }: { entries: SettingsHistoryEntry[] }) {
  const t = useText();
  const items = entries.map(({ id, at, actor, changes }) => ({
    id,
    at,
    by: actor ?? '',
    content: changes.map((change) => (
      <Typography key={change.setting}>{describe(change, t)}</Typography>
    )),
  }));
  return (
    <Section title={t('history.title')}>
      {items.length ? (
        <History items={items} />
      ) : (
        <Typography textColor="neutral600">{t('history.empty')}</Typography>
      )}
    </Section>
  );
}
