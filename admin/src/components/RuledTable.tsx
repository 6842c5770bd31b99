import { styled } from 'styled-components';

/** A full-width table with a line above each row. */
export const RuledTable = styled.table`
  width: 100%;
  border-collapse: collapse;
  text-align: left;
  tbody tr {
    border-top: 1px solid ${({ theme }) => theme.colors.neutral150};
  }
  th,
  td {
    vertical-align: middle;
  }
`;
