import { Flex } from '@strapi/design-system';

import type { PaymentDetail } from '../../../../contracts/payments';
import { ActionButton } from '../../components/ActionButton';
import { ConfirmAction, Opener } from '../../components/ConfirmAction';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { CaptureDialog, RefundDialog, ReviewDialog, type DialogProps } from './MoneyDialogs';

/** What this admin can do to the payment as it is now. */
export function Actions({
  isInRow,
  ...props
}: Omit<DialogProps, 'onClose'> & { isInRow?: boolean }) {
  const { payment, onDone } = props;
  const t = useText();
  const format = useFormat();
  const may = useCan();
  const { id, can, state, currency } = payment;
  const isInReview = state === 'needs_review';
  const review = can.refund ? 'accept' : 'dismiss';

  const simple = (action: 'void' | 'reauthorize' | 'erase', amount: string) => (
    <ConfirmAction<PaymentDetail>
      label={t(`${action}.title`)}
      text={t(`${action}.text`, { amount: format.money(amount, currency) })}
      confirm={t(`${action}.confirm`, { amount: format.money(amount, currency) })}
      isDangerous={action !== 'reauthorize'}
      path={`/payments/${id}/${action}`}
      describe={(after) =>
        action === 'void'
          ? t('payment.now', { state: t(`state.${after.state}`) })
          : t(`${action}.done`)
      }
      onDone={onDone}
    />
  );

  return (
    <Flex gap={2} wrap={isInRow ? 'nowrap' : 'wrap'}>
      {isInReview && may('payments.review') && (
        <Opener label={t(`${review}.title`)} variant="default">
          {(close) => <ReviewDialog {...props} action={review} onClose={close} />}
        </Opener>
      )}
      {can.capture && !isInReview && may('payments.capture') && (
        <Opener label={t('capture.title')} variant="default">
          {(close) => <CaptureDialog {...props} onClose={close} />}
        </Opener>
      )}
      {can.refund && may('payments.refund') && (
        <Opener label={t('refund.title')} variant="secondary">
          {(close) => <RefundDialog {...props} onClose={close} />}
        </Opener>
      )}
      {can.capture && may('payments.void') && simple('void', can.capture.amount)}
      {can.capture &&
        can.reauthorize &&
        may('payments.reauthorize') &&
        simple('reauthorize', can.capture.amount)}
      {payment.paidAt && !payment.erasedAt && may('receipts.send') && (
        <ActionButton
          path={`/payments/${id}/receipt`}
          variant="tertiary"
          onDone={onDone}
          describe={() => t('timeline.receipt_sent')}
        >
          {t('payment.sendReceipt')}
        </ActionButton>
      )}
      {!isInRow &&
        (!payment.erasedAt || payment.customer) &&
        may('payments.erase') &&
        simple('erase', payment.amount)}
    </Flex>
  );
}
