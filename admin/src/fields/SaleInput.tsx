import { Box, Flex, Loader, Typography } from '@strapi/design-system';
import { useField } from '@strapi/strapi/admin';
import type { ReactNode } from 'react';
import { useParams } from 'react-router-dom';

import type { Sale, SaleOptions } from '../../../contracts/sale';
import { FREE_TIER } from '../../../contracts/storefront';
import { useResource } from '../api/useResource';
import { CurrencyField } from '../components/CurrencyField';
import { Fields, SelectField, TextField, ToggleField } from '../components/Fields';
import { Note } from '../panels/Note';
import { useText } from '../translations';
import { useAmountReading } from '../useAmount';

// No tier has a space at its ends.
const NO_TIER = ' ';

interface Props {
  name: string;
  label?: ReactNode;
  labelAction?: ReactNode;
  hint?: string;
  disabled?: boolean;
}

function Terms({ name, disabled, options }: Props & { options: SaleOptions }) {
  const t = useText();
  const { value, onChange } = useField<Sale | null>(name);
  const { error: currencyError } = useField(`${name}.currency`);
  const sale = typeof value === 'object' && value ? value : {};
  const { amount = '', currency = options.defaultCurrency, tier = NO_TIER } = sale;
  const reading = useAmountReading(amount, {
    currency,
    decimals: options.currencies[currency] ?? 2,
  });
  const set = (changes: Sale) => onChange(name, { ...sale, currency, ...changes });

  const tiers = [...new Set([NO_TIER, FREE_TIER, ...options.tiers, tier])];
  const isUnsold = ![NO_TIER, FREE_TIER, ...options.tiers].includes(tier);
  const nameOf = (each: string) =>
    each === NO_TIER ? t('sale.tier.none') : each === FREE_TIER ? t('sale.tier.free') : each;

  return (
    <Fields>
      <TextField
        name={`${name}.amount`}
        label={t('sale.amount')}
        hint={
          reading.shown ? t('sale.amount.read', { amount: reading.shown }) : t('sale.amount.hint')
        }
        error={amount.trim() ? reading.error : undefined}
        value={amount}
        disabled={disabled}
        onChange={(next) => set({ amount: next })}
        input={{ inputMode: 'decimal' }}
      />
      <CurrencyField
        name={`${name}.currency`}
        label={t('field.currency')}
        error={currencyError}
        currencies={{ [currency]: 0, ...options.currencies }}
        value={currency}
        disabled={disabled}
        onChange={(next) => set({ currency: next })}
      />
      <SelectField
        name={`${name}.tier`}
        label={t('sale.tier')}
        hint={t(isUnsold ? 'sale.tier.unsold' : 'sale.tier.hint')}
        options={tiers.map((each) => [each, nameOf(each)] as const)}
        value={tier}
        disabled={disabled}
        onChange={(next) => set({ tier: next === NO_TIER ? undefined : next })}
      />
      <TextField
        name={`${name}.taxCategory`}
        label={t('sale.taxCategory')}
        hint={t('sale.taxCategory.hint')}
        value={sale.taxCategory ?? ''}
        disabled={disabled}
        onChange={(taxCategory) => set({ taxCategory })}
      />
      <ToggleField
        name={`${name}.needsShipping`}
        label={t('sale.needsShipping')}
        value={sale.needsShipping ?? false}
        disabled={disabled}
        onChange={(needsShipping) => set({ needsShipping })}
      />
    </Fields>
  );
}

/** The Sale field in the Content Manager's edit form. */
export default function SaleInput(props: Props) {
  const t = useText();
  const { name, label, labelAction, hint } = props;
  const { error: refused } = useField(name);
  const { body, error } = useResource<{ data: SaleOptions }>(`/entries/${useParams().slug}`);
  return (
    <Flex
      role="group"
      aria-labelledby={`${name}-label`}
      direction="column"
      alignItems="stretch"
      gap={1}
    >
      <Flex gap={1}>
        <Typography id={`${name}-label`} variant="pi" fontWeight="bold">
          {label}
        </Typography>
        {labelAction}
      </Flex>
      <Box padding={5} hasRadius background="neutral100" borderColor="neutral150">
        {body && <Terms {...props} options={body.data} />}
        {error && <Note color="danger600">{error}</Note>}
        {!body && !error && <Loader small>{t('sale.loading')}</Loader>}
      </Box>
      {refused ? <Note color="danger600">{refused}</Note> : <Note>{hint || t('sale.hint')}</Note>}
    </Flex>
  );
}
