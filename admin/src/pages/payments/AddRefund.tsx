import { useState } from 'react';

import type { PaymentDetail } from '../../../../contracts/payments';
import { ConfirmAction } from '../../components/ConfirmAction';
import { Fields, TextField } from '../../components/Fields';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

/** For a refund that the provider shows only to someone who knows its id. */
export function AddRefund({
  payment,
  onDone,
}: {
  payment: PaymentDetail;
  onDone(): Promise<void>;
}) {
  const t = useText();
  const [refundId, setRefundId] = useState('');
  if (!useCan()('audits.import')) return null;
  const { provider, providerCaptureId: transactionId } = payment;
  return (
    <ConfirmAction<PaymentDetail>
      label={t('unlisted.add')}
      text={t('unlisted.text', { id: transactionId ?? '' })}
      confirm={t('unlisted.add')}
      isReady={refundId.trim() !== ''}
      path="/imports"
      body={{ provider, transactionId, refundId, runHandlers: true }}
      describe={() => t('unlisted.added')}
      onDone={onDone}
    >
      <Fields>
        <TextField
          required
          col={12}
          name="refundId"
          label={t('unlisted.id')}
          value={refundId}
          onChange={setRefundId}
        />
      </Fields>
    </ConfirmAction>
  );
}
