import { Checkbox } from '@strapi/design-system';
import { useState } from 'react';

import type { Movement } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import { Confirm } from '../../components/ConfirmAction';
import { Fields, TextField } from '../../components/Fields';
import { ReasonField } from '../../components/ReasonField';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { useAmount } from '../../useAmount';

export interface DialogProps {
  payment: PaymentDetail;
  onDone(): Promise<void>;
  onClose(): void;
}

export function RefundDialog({ payment, ...dialog }: DialogProps) {
  const t = useText();
  const format = useFormat();
  const { amount: most = '', currency = payment.currency } = payment.can.refund ?? {};
  const { amount, shown, field } = useAmount(most, { currency, decimals: payment.decimals }, most);
  const [note, setNote] = useState('');
  const [reason, setReason] = useState('');
  const [restock, setRestock] = useState(false);
  const needsReason = payment.state === 'needs_review';

  return (
    <Confirm<Movement>
      {...dialog}
      isDangerous
      title={t('refund.title')}
      text={t('refund.text', { amount: format.money(most, currency) })}
      confirm={t('refund.confirm', { amount: shown })}
      isReady={!!amount && (!needsReason || !!reason.trim())}
      path={`/payments/${payment.id}/refunds`}
      body={{ amount, note, reason, restock }}
      describe={(refund) =>
        t(refund.state === 'completed' ? 'refund.done' : 'refund.pending', {
          amount: format.money(refund.amount, currency),
        })
      }
    >
      <Fields>
        <TextField {...field} col={12} />
        <TextField
          col={12}
          name="note"
          label={t('refund.note', { provider: payment.provider })}
          value={note}
          onChange={setNote}
        />
        <TextField
          col={12}
          name="reason"
          label={t('field.reason')}
          hint={t('field.reason.hint')}
          required={needsReason}
          value={reason}
          onChange={setReason}
        />
      </Fields>
      {payment.can.restock && (
        <Checkbox checked={restock} onCheckedChange={(next) => setRestock(next === true)}>
          {t('refund.restock')}
        </Checkbox>
      )}
    </Confirm>
  );
}

export function CaptureDialog({ payment, ...dialog }: DialogProps) {
  const t = useText();
  const format = useFormat();
  const { currency, decimals } = payment;
  const { amount: most = '', inParts } = payment.can.capture ?? {};
  const { amount, shown, field } = useAmount(most, { currency, decimals }, most);
  const [isLast, setLast] = useState(false);
  const isForced = !inParts || Number(amount) === Number(most);

  return (
    <Confirm<PaymentDetail>
      {...dialog}
      title={t('capture.title')}
      text={t('capture.text', { amount: format.money(most, currency) })}
      confirm={t('capture.confirm', { amount: shown })}
      isReady={!!amount}
      path={`/payments/${payment.id}/capture`}
      body={{ amount, finalCapture: isForced || isLast }}
      describe={({ captures }) =>
        t(captures.at(-1)?.state === 'completed' ? 'capture.done' : 'capture.pending', {
          amount: shown,
        })
      }
    >
      <Fields>
        <TextField {...field} col={12} />
      </Fields>
      <Checkbox
        disabled={isForced}
        checked={isForced || isLast}
        onCheckedChange={(next) => setLast(next === true)}
      >
        {t('capture.final')}
      </Checkbox>
    </Confirm>
  );
}

export function ReviewDialog({
  payment,
  action,
  ...dialog
}: DialogProps & { action: 'accept' | 'dismiss' }) {
  const t = useText();
  const format = useFormat();
  const [reason, setReason] = useState('');
  const { amount, currency } = payment.can.refund ?? payment;
  const values = { amount: format.money(amount, currency) };
  return (
    <Confirm<PaymentDetail>
      {...dialog}
      title={t(`${action}.title`)}
      text={t(`${action}.text`, values)}
      confirm={t(`${action}.confirm`, values)}
      isReady={!!reason.trim()}
      path={`/payments/${payment.id}/${action}`}
      body={{ reason }}
      describe={({ state }) => t('payment.now', { state: t(`state.${state}`) })}
    >
      <Fields>
        <ReasonField value={reason} onChange={setReason} />
      </Fields>
    </Confirm>
  );
}
