import { useState } from 'react';
import { useSearchParams } from 'react-router-dom';

import type { Intent, PaymentSummary } from '../../../../contracts/payments';
import type { Environment, ProviderId } from '../../../../contracts/plugin';
import { useKeyedSend, type Failure } from '../../api/useSend';

interface Order {
  amount: string;
  currency: string;
  description: string | null;
  provider: ProviderId;
  intent: Intent;
  mockError?: string;
  /** The environment that the page shows. The server refuses if it has changed since. */
  environment: Environment;
}

/** Starts a payment and leaves for the provider. Asking again for the same order reuses it. */
export function useStartPayment() {
  const { send, isSending, forgetKey } = useKeyedSend();
  const [, setParams] = useSearchParams();
  const [failure, setFailure] = useState<Failure>();

  async function start(order: Order): Promise<void> {
    const sent = await send<PaymentSummary>('/payments', order);
    setFailure(sent?.failure);
    if (!sent?.data) return;
    if (sent.data.approvalUrl) return window.location.assign(sent.data.approvalUrl);
    forgetKey();
    setParams({ payment: sent.data.id });
  }

  return { start, isStarting: isSending, failure };
}
