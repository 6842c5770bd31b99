import { Flex } from '@strapi/design-system';
import { CheckCircle, WarningCircle } from '@strapi/icons';
import type { ReactNode } from 'react';

import { useText } from '../translations';

/** An item of a list of things to do. */
export function Task({ isDone, children }: { isDone: boolean; children: ReactNode }) {
  const t = useText();
  const Icon = isDone ? CheckCircle : WarningCircle;
  return (
    <Flex tag="li" gap={3} alignItems="flex-start">
      <Icon
        role="img"
        aria-label={t(isDone ? 'check.done' : 'check.open')}
        fill={isDone ? 'success600' : 'warning600'}
        width="2rem"
        height="2rem"
        style={{ flexShrink: 0 }}
      />
      <Flex direction="column" alignItems="flex-start">
        {children}
      </Flex>
    </Flex>
  );
}
