import { Box, Flex, Typography } from '@strapi/design-system';

import type { Check } from '../../../../contracts/health';
import { ActionButton } from '../../components/ActionButton';
import { Section } from '../../components/Section';
import { Task } from '../../components/Task';
import { useCan } from '../../permissions';
import { useText, type TextKey } from '../../translations';

export function Checklist({ checks, onDone }: { checks: Check[]; onDone(): Promise<void> }) {
  const t = useText();
  const canUpdate = useCan()('credentials.manage');
  const update = (provider: string) => (
    <Box key={provider} paddingTop={2}>
      <ActionButton
        path="/settings/webhook"
        body={{ provider }}
        onDone={onDone}
        describe={() => t('webhookSetup.updated')}
      >
        {t('check.webhookEvents.update')}
      </ActionButton>
    </Box>
  );
  return (
    <Section title={t('health.checklist')}>
      <Flex tag="ul" direction="column" alignItems="stretch" gap={3}>
        {checks.map(({ name, problem, detail = '' }) => (
          <Task key={name} isDone={!problem}>
            <Typography fontWeight="semiBold">{t(`check.${name}`)}</Typography>
            {problem && (
              <Typography textColor="neutral600">
                {t(`check.${name}.${problem}` as TextKey, { detail })}
              </Typography>
            )}
            {name === 'webhookEvents' && problem && canUpdate && detail.split(', ').map(update)}
          </Task>
        ))}
      </Flex>
    </Section>
  );
}
