import { Typography } from '@strapi/design-system';

import { useText, type TextKey } from '../translations';
import { History } from './History';
import { Section } from './Section';

interface Props {
  record: 'invoice' | 'subscription';
  entries: { id: string; at: string; actor: string | null; what: string; reason?: string }[];
}

export function RecordTimeline({ record, entries }: Props) {
  const t = useText();
  if (entries.length === 0) return null;
  const items = entries.map(({ id, at, actor, what, reason }) => ({
    id,
    at,
    by: actor ?? '',
    content: (
      <>
        <Typography fontWeight="semiBold">{t(`${record}.${what}` as TextKey)}</Typography>
        {reason && <Typography>{reason}</Typography>}
      </>
    ),
  }));
  return (
    <Section title={t('timeline.title')}>
      <History items={items} />
    </Section>
  );
}
