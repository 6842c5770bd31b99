import { Flex, Typography } from '@strapi/design-system';
import { CheckCircle, WarningCircle } from '@strapi/icons';

import type { Check } from '../../../../contracts/health';
import { Section } from '../../components/Section';
import { useText, type TextKey } from '../../translations';

export function Checklist({ checks }: { checks: Check[] }) {
  const t = useText();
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
              </Flex>
            </Flex>
          );
        })}
      </Flex>
    </Section>
  );
}
