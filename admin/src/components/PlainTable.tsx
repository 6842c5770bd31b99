import { Box, Typography } from '@strapi/design-system';
import type { ReactNode } from 'react';
import { styled } from 'styled-components';

import { RuledTable } from './RuledTable';

const Frame = styled(RuledTable)<{ $firstNumber: number }>`
  overflow-wrap: break-word;
  th,
  td {
    padding: ${({ theme }) => theme.spaces[2]};
  }
  tr > :first-child {
    padding-left: 0;
  }
  tr > :nth-child(n + ${({ $firstNumber }) => $firstNumber}) {
    text-align: right;
    white-space: nowrap;
  }
`;

interface Props {
  head: string[];
  rows: ReactNode[][];
  /** How many of the last columns hold figures. */
  figures?: number;
}

/** A few rows inside a section, where a whole list's frame would be too much. */
export const PlainTable = ({ head, rows, figures = 0 }: Props) => (
  <Box overflow="auto">
    <Frame $firstNumber={head.length - figures + 1}>
      <thead>
        <tr>
          {head.map((label) => (
            <th key={label} scope="col">
              <Typography variant="sigma" textColor="neutral600">
                {label}
              </Typography>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells, row) => (
          <tr key={row}>
            {cells.map((cell, column) => (
              <Typography key={column} tag="td">
                {cell}
              </Typography>
            ))}
          </tr>
        ))}
      </tbody>
    </Frame>
  </Box>
);
