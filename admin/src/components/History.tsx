import { Box, Flex, Typography } from '@strapi/design-system';
import type { ReactNode } from 'react';

import { useFormat } from '../format';

export interface HistoryItem {
  id: string;
  at: string;
  /** Who or what did it. */
  by: string;
  content: ReactNode;
}

export function History({ items }: { items: HistoryItem[] }) {
  const format = useFormat();
  return (
    <Flex tag="ol" direction="column" alignItems="stretch" gap={4}>
      {items.map(({ id, at, by, content }) => (
        <Flex key={id} tag="li" alignItems="flex-start" gap={4}>
          <Box width="19rem" shrink={0}>
            <Typography tag="time" dateTime={at} textColor="neutral600">
              {format.time(at)}
            </Typography>
          </Box>
          <Flex
            direction="column"
            alignItems="flex-start"
            gap={1}
            style={{ overflowWrap: 'anywhere' }}
          >
            {content}
            <Typography variant="pi" textColor="neutral600">
              {by}
            </Typography>
          </Flex>
        </Flex>
      ))}
    </Flex>
  );
}
