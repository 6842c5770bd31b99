import { useRef, useState } from 'react';
import { useSearchParams } from 'react-router-dom';
import { v4 as uuid } from 'uuid';

import type { PaymentSummary } from '../../../../contracts/payments';
import type { Environment } from '../../../../contracts/plugin';
import { useSend, type Failure } from '../../api/useSend';

interface Order {
  amount: string;
  currency: string;
  description: string | null;
  /** The environment that the page shows. The server refuses if it has changed since. */
  environment: Environment;
}

/** Starts a payment and leaves for PayPal. Asking again for the same order reuses the payment. */
export function useStartPayment() {
  const { send, isSending } = useSend();
  const [, setParams] = useSearchParams();
  const [failure, setFailure] = useState<Failure>();
  const attempt = useRef<{ order: string; key: string }>();

  async function start(order: Order): Promise<void> {
    if (attempt.current?.order !== JSON.stringify(order)) {
      attempt.current = { order: JSON.stringify(order), key: uuid() };
    }
    const headers = { 'Idempotency-Key': attempt.current.key };
    const sent = await send<PaymentSummary>('/payments', order, { headers });
    if (!sent) return;
    setFailure(sent.failure);
    if (sent.data?.approvalUrl) return window.location.assign(sent.data.approvalUrl);
    // Without an answer the key is kept, so that pressing again finds the same payment.
    if (sent.data || sent.failure.refused) attempt.current = undefined;
    if (sent.data) setParams({ payment: sent.data.id });
  }

  return { start, isStarting: isSending, failure };
}
