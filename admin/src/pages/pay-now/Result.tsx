import { Button, LinkButton, Loader } from '@strapi/design-system';
import { useState } from 'react';
import { Link } from 'react-router-dom';

import { paidAmount } from '../../../../contracts/paid-amount';
import type { PaymentState, PaymentSummary } from '../../../../contracts/payments';
import type { Environment } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { Notice, type Tone } from '../../components/Notice';
import { paymentPage } from '../../components/RecordLink';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { NextStep } from '../overview/NextStep';
import { useStartPayment } from './useStartPayment';

const REFRESH_MS = 3000;
const UNSETTLED: PaymentState[] = ['created', 'awaiting_approval', 'confirming', 'pending'];
const REPEATABLE: PaymentState[] = ['cancelled', 'expired', 'failed'];
const TONES: Partial<Record<PaymentState, Tone>> = {
  completed: 'success',
  authorized: 'success',
  confirming: 'warning',
  pending: 'warning',
  failed: 'danger',
  needs_review: 'danger',
};

interface Props {
  id: string;
  environment: Environment;
}

/** The address names a payment and nothing more: what became of it is asked of the server. */
export function Result({ id, environment }: Props) {
  const t = useText();
  const format = useFormat();
  const canRead = useCan()('payments.read');
  const { start, isStarting, failure } = useStartPayment();
  const [isSettled, setSettled] = useState(false);
  const { body, error } = useResource<{ data: PaymentSummary }>(
    `/payments/${encodeURIComponent(id)}${canRead ? '' : '/result'}`,
    isSettled ? 0 : REFRESH_MS,
  );
  const payment = body?.data;
  if (!isSettled && (payment ? !UNSETTLED.includes(payment.state) : error)) setSettled(true);

  if (!payment && !error) return <Loader small>{t('result.loading')}</Loader>;
  if (!payment) {
    return (
      <Notice tone="danger" title={t('result.unknown')}>
        {error}
      </Notice>
    );
  }

  const { state, amount, currency, description, reason, approvalUrl, provider, intent } = payment;
  const again = () =>
    void start({
      amount,
      currency,
      description,
      provider,
      intent,
      environment: payment.environment,
    });
  const actions = (
    <>
      {approvalUrl && (
        <LinkButton href={approvalUrl}>
          {t('result.continue', { provider: t(`provider.${provider}`) })}
        </LinkButton>
      )}
      {REPEATABLE.includes(state) && payment.environment === environment && (
        <Button loading={isStarting} onClick={again}>
          {t('action.retry')}
        </Button>
      )}
      {canRead && (
        <LinkButton tag={Link} to={paymentPage(payment.id)} variant="tertiary">
          {t('result.details')}
        </LinkButton>
      )}
    </>
  );
  const values = {
    provider: t(`provider.${provider}`),
    state,
    stateName: t(`state.${state}`),
    amount: format.money(paidAmount(payment), currency),
  };
  return (
    <>
      <Notice tone={TONES[state] ?? 'primary'} title={t('result.title', values)} actions={actions}>
        {t('result.text', values)} {reason && format.reason(reason)}
      </Notice>
      {failure && <Notice tone="danger">{failure.message}</Notice>}
      {state === 'completed' && <NextStep after="testPayment" />}
    </>
  );
}
