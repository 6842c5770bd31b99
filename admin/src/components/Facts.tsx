import { Grid, Typography } from '@strapi/design-system';
import type { ReactNode } from 'react';

export type Fact = [label: string, value: ReactNode];

/** Labelled values in a grid. A missing value shows as a dash. */
export const Facts = ({ facts, col = 3 }: { facts: Fact[]; col?: number }) => (
  <Grid.Root tag="dl" gap={5}>
    {facts.map(([label, value]) => (
      <Grid.Item
        key={label}
        col={col}
        s={6}
        xs={12}
        direction="column"
        alignItems="flex-start"
        gap={1}
      >
        <Typography tag="dt" variant="sigma" textColor="neutral600">
          {label}
        </Typography>
        <Typography tag="dd" style={{ overflowWrap: 'anywhere', whiteSpace: 'pre-wrap' }}>
          {value ?? '–'}
        </Typography>
      </Grid.Item>
    ))}
  </Grid.Root>
);
