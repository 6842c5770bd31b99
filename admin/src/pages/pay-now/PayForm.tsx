import { Button, Flex, Typography } from '@strapi/design-system';
import { useState, type FormEvent } from 'react';

import { MAX_WHOLE_DIGITS, toDecimal } from '../../../../contracts/money';
import { MAX_DESCRIPTION_LENGTH, type PayNowStatus } from '../../../../contracts/payments';
import { readAmount } from '../../../../contracts/typed-amount';
import { CurrencyField } from '../../components/CurrencyField';
import { Fields, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { useStartPayment } from './useStartPayment';

export function PayForm({ status }: { status: PayNowStatus }) {
  const t = useText();
  const format = useFormat();
  const { start, isStarting, failure } = useStartPayment();
  const [typed, setTyped] = useState(status.defaultAmount);
  const [currency, setCurrency] = useState(status.defaultCurrency);
  const [description, setDescription] = useState('');

  const rule = { currency, decimals: status.currencies[currency] ?? 0 };
  const reading = readAmount(typed, rule);
  const amount = 'money' in reading ? toDecimal(reading.money) : undefined;
  const amountError =
    'problem' in reading
      ? t(`amount.${reading.problem}`, { ...rule, digits: MAX_WHOLE_DIGITS })
      : undefined;
  const descriptionError =
    description.length > MAX_DESCRIPTION_LENGTH
      ? t('error.tooLong', { max: MAX_DESCRIPTION_LENGTH })
      : undefined;
  const isReady = !status.problem && !descriptionError;

  function submit(event: FormEvent): void {
    event.preventDefault();
    const { environment } = status;
    if (amount && isReady) void start({ amount, currency, description, environment });
  }

  const { customApiAddress: address } = status;
  return (
    <form noValidate onSubmit={submit}>
      <Section
        title={t('pay.form')}
        hint={address ? t('pay.customAddress', { address }) : undefined}
      >
        <Fields>
          <TextField
            required
            col={3}
            name="amount"
            label={t('field.amount')}
            value={typed}
            onChange={setTyped}
            error={amountError}
            input={{ inputMode: 'decimal' }}
          />
          <CurrencyField
            col={4}
            name="currency"
            label={t('field.currency')}
            currencies={status.currencies}
            value={currency}
            onChange={setCurrency}
          />
          <TextField
            col={5}
            name="description"
            label={t('field.description')}
            hint={t('pay.description.hint')}
            value={description}
            onChange={setDescription}
            error={descriptionError}
          />
        </Fields>
        {failure && <Notice tone="danger">{failure.message}</Notice>}
        <Flex gap={4} wrap="wrap">
          <Button type="submit" size="L" loading={isStarting} disabled={!amount || !isReady}>
            {t('pay.button')}
          </Button>
          <Typography aria-live="polite" variant="epsilon">
            {amount && t('pay.preview', { amount: format.money(amount, currency) })}
          </Typography>
        </Flex>
      </Section>
    </form>
  );
}
