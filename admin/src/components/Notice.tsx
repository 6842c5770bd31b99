import { Flex, Typography } from '@strapi/design-system';
import { CheckCircle, Information, WarningCircle } from '@strapi/icons';
import type { ReactNode } from 'react';

export type Tone = 'success' | 'danger' | 'warning' | 'primary';

const ICONS = {
  success: CheckCircle,
  danger: WarningCircle,
  warning: WarningCircle,
  primary: Information,
};

/** Like the design system's Alert, for facts that stay true and so have no Close button. */
export function Notice(props: {
  tone: Tone;
  title?: string;
  actions?: ReactNode;
  children: ReactNode;
}) {
  const { tone, title, actions, children } = props;
  const Icon = ICONS[tone];
  return (
    <Flex
      role={tone === 'danger' ? 'alert' : 'status'}
      background={`${tone}100`}
      borderColor={`${tone}200`}
      hasRadius
      padding={4}
      gap={3}
      wrap="wrap"
    >
      <Icon aria-hidden fill={`${tone}700`} width="2rem" height="2rem" />
      <Flex direction="column" alignItems="flex-start" gap={1} flex="1 1 24rem">
        {title && <Typography fontWeight="bold">{title}</Typography>}
        <Typography style={{ overflowWrap: 'anywhere' }}>{children}</Typography>
      </Flex>
      {actions && <Flex gap={2}>{actions}</Flex>}
    </Flex>
  );
}
