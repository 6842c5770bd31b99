import { Box, DatePicker, Flex, SingleSelect, SingleSelectOption } from '@strapi/design-system';
import { SearchInput } from '@strapi/strapi/admin';
import { useSearchParams } from 'react-router-dom';

import { useText } from '../translations';
import { PAGE_SIZE } from './DataTable';
import { dayProps } from './Fields';

/** One filter's value, kept in the address. Changing it goes back to the first page. */
function useFilter(name: string): [string | undefined, (value?: string) => void] {
  const [params, setParams] = useSearchParams();
  function set(value?: string): void {
    if ((value || null) === params.get(name)) return;
    const next = new URLSearchParams(params);
    if (value) next.set(name, value);
    else next.delete(name);
    next.delete('page');
    setParams(next);
  }
  return [params.get(name) ?? undefined, set];
}

export function ChoiceFilter(props: { name: string; label: string; options: [string, string][] }) {
  const t = useText();
  const [value, set] = useFilter(props.name);
  return (
    <SingleSelect
      size="S"
      aria-label={props.label}
      placeholder={props.label}
      clearLabel={t('filter.clear', { label: props.label })}
      value={value ?? ''}
      onChange={(next) => set(String(next))}
      onClear={() => set()}
    >
      {props.options.map(([option, text]) => (
        <SingleSelectOption key={option} value={option}>
          {text}
        </SingleSelectOption>
      ))}
    </SingleSelect>
  );
}

/** A search and a choice of state, which is all that most lists need. */
export function StateFilters({ hint, options }: { hint: string; options: [string, string][] }) {
  const t = useText();
  return (
    <Flex gap={2} wrap="wrap">
      <SearchInput label={t('filter.search')} placeholder={hint} />
      <ChoiceFilter name="state" label={t('field.state')} options={options} />
    </Flex>
  );
}

/** The start of a `YYYY-MM-DD` day, or of one after it, in the admin's own time zone. */
export function startOfDay(day: string | null | undefined, daysLater = 0): Date | undefined {
  const date = new Date(`${day}T12:00:00`);
  date.setDate(date.getDate() + daysLater);
  // Last, because a day on which the clocks change may begin at one.
  date.setHours(0);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function DayFilter({ name, label }: { name: string; label: string }) {
  const t = useText();
  const [value, set] = useFilter(name);
  return (
    <Box width="16rem">
      <DatePicker
        size="S"
        aria-label={label}
        placeholder={label}
        clearLabel={t('filter.clear', { label })}
        {...dayProps(value, set)}
      />
    </Box>
  );
}

/** The address's paging, search and the named filters, as the server's lists take them. */
export function useListQuery(names: string[]): { query: URLSearchParams; isFiltered: boolean } {
  const [params] = useSearchParams();
  const query = new URLSearchParams();
  const put = (name: string, value?: string | null) => value && query.set(name, value);
  for (const name of names) put(name, params.get(name));
  put('search', params.get('_q'));
  put('from', startOfDay(params.get('from'))?.toISOString());
  put('before', startOfDay(params.get('to'), 1)?.toISOString());
  const isFiltered = [...query.keys()].length > 0;
  put('page', params.get('page'));
  put('pageSize', params.get('pageSize') ?? String(PAGE_SIZE));
  return { query, isFiltered };
}
