import { useState } from 'react';

import { MAX_WHOLE_DIGITS, toDecimal } from '../../contracts/money';
import { readAmount, type CurrencyRule } from '../../contracts/typed-amount';
import { useFormat } from './format';
import { useText } from './translations';

/** What a typed amount is read as, or what is wrong with it. */
export function useAmountReading(value: string, rule: CurrencyRule, most?: string) {
  const t = useText();
  const format = useFormat();

  const reading = readAmount(value, rule);
  const read = 'money' in reading ? toDecimal(reading.money) : undefined;

  let error: string | undefined;
  if ('problem' in reading)
    error = t(`amount.${reading.problem}`, {
      currency: rule.currency,
      decimals: rule.decimals,
      digits: MAX_WHOLE_DIGITS,
    });
  else if (most && Number(read) > Number(most))
    error = t('amount.atMost', { amount: format.money(most, rule.currency) });

  const amount = error ? undefined : read;
  return { amount, error, shown: amount ? format.money(amount, rule.currency) : '' };
}

/** An amount as it is being typed: the props of its field, and its reading when it has one. */
export function useAmount(initial: string, rule: CurrencyRule, most?: string) {
  const t = useText();
  const [value, onChange] = useState(initial);
  const { error, ...reading } = useAmountReading(value, rule, most);
  return {
    ...reading,
    field: {
      name: 'amount',
      label: t('field.amount'),
      required: true,
      value,
      onChange,
      error,
      input: { inputMode: 'decimal' as const },
    },
  };
}
