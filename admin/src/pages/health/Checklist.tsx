import { Box, Flex, Typography } from '@strapi/design-system';
import { CheckCircle, WarningCircle } from '@strapi/icons';

import type { Check } from '../../../../contracts/health';
import { ActionButton } from '../../components/ActionButton';
import { Section } from '../../components/Section';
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
        {checks.map(({ name, problem, detail = '' }) => {
          const Icon = problem ? WarningCircle : CheckCircle;
          return (
            <Flex key={name} tag="li" gap={3} alignItems="flex-start">
              <Icon
                role="img"
                aria-label={t(problem ? 'check.open' : 'check.done')}
                fill={problem ? 'warning600' : 'success600'}
                width="2rem"
                height="2rem"
                style={{ flexShrink: 0 }}
              />
              <Flex direction="column" alignItems="flex-start">
                <Typography fontWeight="semiBold">{t(`check.${name}`)}</Typography>
                {problem && (
                  <Typography textColor="neutral600">
                    {t(`check.${name}.${problem}` as TextKey, { detail })}
                  </Typography>
                )}
                {name === 'webhookEvents' && problem && canUpdate && detail.split(', ').map(update)}
              </Flex>
            </Flex>
          );
        })}
      </Flex>
    </Section>
  );
}
