import { Flex, Typography } from '@strapi/design-system';
import { useId, type ReactNode } from 'react';

interface SectionProps {
  title: string;
  hint?: string;
  badge?: ReactNode;
  actions?: ReactNode;
  /** Without the card, for content that brings its own, such as a table. */
  plain?: boolean;
  children: ReactNode;
}

const CARD = {
  background: 'neutral0',
  hasRadius: true,
  shadow: 'filterShadow',
  padding: 6,
} as const;

export function Section({ title, hint, badge, actions, plain, children }: SectionProps) {
  const id = useId();
  return (
    <Flex
      tag="section"
      aria-labelledby={id}
      direction="column"
      alignItems="stretch"
      gap={4}
      {...(!plain && CARD)}
    >
      <Flex justifyContent="space-between" alignItems="flex-start" gap={4}>
        <Flex direction="column" alignItems="flex-start" gap={1}>
          <Flex gap={2}>
            <Typography id={id} tag="h2" variant="delta">
              {title}
            </Typography>
            {badge}
          </Flex>
          {hint && (
            <Typography tag="p" variant="pi" textColor="neutral600">
              {hint}
            </Typography>
          )}
        </Flex>
        {actions}
      </Flex>
      {children}
    </Flex>
  );
}
