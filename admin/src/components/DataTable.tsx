import { Box, Button, EmptyStateLayout, Flex, Loader, Typography } from '@strapi/design-system';
import { EmptyDocuments } from '@strapi/icons/symbols';
import { Pagination } from '@strapi/strapi/admin';
import { useEffect, useState, type ReactNode } from 'react';
import { useSearchParams } from 'react-router-dom';
import { styled } from 'styled-components';

import type { Paged } from '../../../contracts/plugin';
import type { Resource } from '../api/useResource';
import { useText } from '../translations';
import { Notice } from './Notice';
import { RuledTable } from './RuledTable';

export const PAGE_SIZE = 20;

export interface Column<Row> {
  label: string;
  cell(row: Row): ReactNode;
}

interface Props<Row> {
  resource: Resource<Paged<Row>>;
  columns: Column<Row>[];
  empty: string;
  /** For the mouse. A cell must offer the same as a link or button. */
  onRowClick?(row: Row): void;
  paged?: boolean;
}

// Strapi's own table takes the links in it out of the tab order, so this one only looks like it.
const Rows = styled(RuledTable)`
  white-space: nowrap;
  th,
  td {
    padding: ${({ theme }) => theme.spaces[4]};
  }
`;

const Wrapping = styled.div`
  > div,
  ol {
    flex-wrap: wrap;
    row-gap: ${({ theme }) => theme.spaces[2]};
  }
`;

const asCell = (content: ReactNode): ReactNode =>
  typeof content === 'string' || content === null ? (
    <Typography textColor="neutral800" ellipsis maxWidth="32rem" title={content ?? undefined}>
      {content ?? '–'}
    </Typography>
  ) : (
    content
  );

/** A list from the server, with its loading, empty and error states. */
export function DataTable<Row extends { id: string }>(props: Props<Row>) {
  const { resource, columns, empty, onRowClick, paged = true } = props;
  const t = useText();
  // The links stay while the next page loads, and so does the keyboard's place among them.
  const [pagination, setPagination] = useState(resource.body?.meta.pagination);
  const latest = resource.body?.meta.pagination ?? pagination;
  if (JSON.stringify(latest) !== JSON.stringify(pagination)) setPagination(latest);
  // A page is past the end once its last row has been dealt with.
  const [query, setQuery] = useSearchParams();
  const { page = 1, pageCount = 0 } = resource.body?.meta.pagination ?? {};
  const isPastEnd = paged && pageCount > 0 && page > pageCount;
  useEffect(() => {
    if (isPastEnd)
      setQuery({ ...Object.fromEntries(query), page: `${pageCount}` }, { replace: true });
  }, [isPastEnd, pageCount, query, setQuery]);
  if (resource.error) {
    const retry = (
      <Button variant="tertiary" onClick={() => void resource.reload()}>
        {t('action.retry')}
      </Button>
    );
    return (
      <Notice tone="danger" title={t('error.list')} actions={retry}>
        {resource.error}
      </Notice>
    );
  }
  const rows = resource.body?.data ?? [];
  return (
    <div>
      {rows.length === 0 ? (
        <Box background="neutral0" shadow="tableShadow" hasRadius>
          {resource.isLoading ? (
            <Flex justifyContent="center" padding={11}>
              <Loader>{t('list.loading')}</Loader>
            </Flex>
          ) : (
            <EmptyStateLayout
              content={empty}
              icon={<EmptyDocuments width="16rem" />}
              shadow="none"
            />
          )}
        </Box>
      ) : (
        <Box
          background="neutral0"
          shadow="tableShadow"
          hasRadius
          overflow="auto"
          paddingLeft={4}
          paddingRight={4}
        >
          <Rows>
            <thead>
              <tr>
                {columns.map(({ label }) => (
                  <Typography
                    key={label}
                    tag="th"
                    scope="col"
                    variant="sigma"
                    textColor="neutral600"
                  >
                    {label}
                  </Typography>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map((row) => (
                <Box
                  tag="tr"
                  key={row.id}
                  onClick={onRowClick && (() => onRowClick(row))}
                  cursor={onRowClick && 'pointer'}
                >
                  {columns.map(({ label, cell }) => (
                    <td key={label}>{asCell(cell(row))}</td>
                  ))}
                </Box>
              ))}
            </tbody>
          </Rows>
        </Box>
      )}
      {paged && pagination && (
        <Wrapping>
          <Pagination.Root {...pagination} defaultPageSize={PAGE_SIZE}>
            <Pagination.PageSize />
            <Pagination.Links />
          </Pagination.Root>
        </Wrapping>
      )}
    </div>
  );
}
