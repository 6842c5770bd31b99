import type { ComponentProps } from 'react';
import { useIntl } from 'react-intl';

import { SelectField } from './Fields';

type Props = Omit<ComponentProps<typeof SelectField<string>>, 'options'> & {
  currencies: Record<string, number>;
};

export function CurrencyField({ currencies, ...field }: Props) {
  const { formatDisplayName } = useIntl();
  const options = Object.keys(currencies).map(
    (code) => [code, `${code} – ${formatDisplayName(code, { type: 'currency' })}`] as const,
  );
  return <SelectField {...field} options={options} />;
}
