import { Typography } from '@strapi/design-system';

import type { TimelineAction, TimelineEntry } from '../../../../contracts/payments';
import { History } from '../../components/History';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { isTextKey, useText, type Translate } from '../../translations';

function describe(action: TimelineAction, amount: string, t: Translate): string {
  const key = `timeline.${action}`;
  const [type = '', state = ''] = action.split('_');
  return isTextKey(key) ? t(key, { amount }) : t('timeline.movement', { type, state, amount });
}

export function Timeline({ entries }: { entries: TimelineEntry[] }) {
  const t = useText();
  const format = useFormat();

  const items = entries.map(({ id, at, source, actor, debugId, reason, reported, ...entry }) => {
    const state = t(`state.${entry.state}`);
    const change = entry.state === entry.previousState ? t('timeline.still', { state }) : state;
    const by = [t(`source.${source}`), actor, debugId && t('timeline.debugId', { debugId })];
    const content = (
      <>
        <Typography fontWeight="semiBold">
          {entry.action ? describe(entry.action, entry.amount ?? '', t) : change}
        </Typography>
        {entry.comment && <Typography>{entry.comment}</Typography>}
        {reason && <Typography>{format.reason(reason)}</Typography>}
        {reported && <Typography>{t('timeline.reported', { reported })}</Typography>}
      </>
    );
    return { id, at, by: by.filter(Boolean).join(' · '), content };
  });

  return (
    <Section title={t('timeline.title')}>
      <History items={items} />
    </Section>
  );
}
