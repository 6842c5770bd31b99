import { Button, Flex, Typography } from '@strapi/design-system';
import { useState, type FormEvent } from 'react';

import {
  INTENTS,
  MAX_DESCRIPTION_LENGTH,
  MOCK_ERRORS,
  type Intent,
  type PayNowStatus,
} from '../../../../contracts/payments';
import { CurrencyField } from '../../components/CurrencyField';
import { Fields, SelectField, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import { useAmount } from '../../useAmount';
import { useStartPayment } from './useStartPayment';

export function PayForm({ status }: { status: PayNowStatus }) {
  const t = useText();
  const { start, isStarting, failure } = useStartPayment();
  const [chosen, setChosen] = useState<string>(status.providers[0].id);
  const {
    id: provider,
    currencies,
    customAddress: address,
    forcesErrors,
  } = status.providers.find(({ id }) => id === chosen) ?? status.providers[0];
  const canForce = forcesErrors && status.environment === 'sandbox';
  const named = { provider: t(`provider.${provider}`) };
  const [intent, setIntent] = useState<Intent>('capture');
  const [mockError, setMockError] = useState('none');
  const [currency, setCurrency] = useState(status.defaultCurrency);
  const [description, setDescription] = useState('');

  const { amount, shown, field } = useAmount(status.defaultAmount, {
    currency,
    decimals: currencies[currency] ?? 2,
  });
  const descriptionError =
    description.length > MAX_DESCRIPTION_LENGTH
      ? t('error.tooLong', { max: MAX_DESCRIPTION_LENGTH })
      : undefined;
  const currencyError =
    currency in currencies ? undefined : t('pay.noCurrency', { ...named, currency });
  const isReady = !status.problem && !descriptionError && !currencyError;

  function submit(event: FormEvent): void {
    event.preventDefault();
    const { environment } = status;
    if (amount && isReady)
      void start({
        amount,
        currency,
        description,
        environment,
        intent,
        provider,
        ...(canForce && mockError !== 'none' && { mockError }),
      });
  }

  return (
    <form noValidate onSubmit={submit}>
      <Section
        title={t('pay.form')}
        hint={address ? t('pay.customAddress', { ...named, address }) : undefined}
      >
        <Fields>
          <TextField {...field} col={3} />
          <CurrencyField
            col={4}
            name="currency"
            label={t('field.currency')}
            currencies={{ ...currencies, [currency]: currencies[currency] ?? 2 }}
            error={currencyError}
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
          {status.providers.length > 1 && (
            <SelectField
              col={3}
              name="provider"
              label={t('field.provider')}
              value={provider}
              onChange={setChosen}
              options={status.providers.map(({ id }) => [id, t(`provider.${id}`)])}
            />
          )}
          <SelectField<Intent>
            col={status.providers.length > 1 ? 4 : 7}
            name="intent"
            label={t('pay.intent')}
            value={intent}
            onChange={setIntent}
            options={INTENTS.map((name) => [name, t(`pay.intent.${name}`)])}
          />
          {canForce && (
            <SelectField
              col={5}
              name="mockError"
              label={t('pay.mockError')}
              value={mockError}
              onChange={setMockError}
              options={[
                ['none', t('pay.mockError.none')],
                ...MOCK_ERRORS.map((code) => [code, code] as const),
              ]}
            />
          )}
        </Fields>
        {failure && <Notice tone="danger">{failure.message}</Notice>}
        <Flex gap={4} wrap="wrap">
          <Button type="submit" size="L" loading={isStarting} disabled={!amount || !isReady}>
            {t('pay.button')}
          </Button>
          <Typography aria-live="polite" variant="epsilon">
            {amount && t('pay.preview', { amount: shown, intent })}
          </Typography>
        </Flex>
      </Section>
    </form>
  );
}
