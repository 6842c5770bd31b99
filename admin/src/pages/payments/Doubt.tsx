import type { RequestInDoubt } from '../../../../contracts/movements';
import type { PaymentDetail } from '../../../../contracts/payments';
import { ConfirmAction } from '../../components/ConfirmAction';
import { Notice } from '../../components/Notice';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

interface Props {
  request: RequestInDoubt;
  onDone(): Promise<void>;
}

/** A request that the provider never answered, and the two ways to end it. */
export function Doubt({ request, onDone }: Props) {
  const t = useText();
  const format = useFormat();
  const may = useCan();
  const { id, paymentId, type, doubt } = request;
  const values = {
    type,
    amount: format.money(request.amount, request.currency),
    time: format.time(request.occurredAt),
  };

  const actions = (['send', 'drop'] as const).map((action) => (
    <ConfirmAction<PaymentDetail>
      key={action}
      label={t(`doubt.${action}.title`)}
      text={t(`doubt.${action}.text`, values)}
      confirm={t(`doubt.${action}.confirm`, values)}
      isDangerous={action === 'send'}
      path={`/payments/${paymentId}/requests/${id}/${action}`}
      describe={() => t(`doubt.${action}.done`)}
      onDone={onDone}
    />
  ));

  return (
    <Notice
      tone="warning"
      title={t('doubt.title', values)}
      actions={may('payments.refund') && actions}
    >
      {t(`doubt.${doubt}`, values)}
    </Notice>
  );
}
