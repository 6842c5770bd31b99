import { PayPalOneTimePaymentButton, PayPalProvider } from '@paypal/react-paypal-js/sdk-v6';
import { useRef, useState } from 'react';

import { isUnpaid, messageOf, type BuyProps } from './storefront';

/** PayPal's v6 button. */
export function PayPalButton({ shop, config, items, onResult }: BuyProps) {
  const paymentId = useRef('');
  const [problem, setProblem] = useState('');
  const { environment, providers } = config;
  if (!providers.paypal) return null;

  async function createOrder() {
    setProblem('');
    const payment = await shop.checkout('paypal', items, crypto.randomUUID()).catch((error) => {
      setProblem(messageOf(error));
      throw error;
    });
    paymentId.current = payment.id;
    return { orderId: payment.providerOrderId };
  }

  async function onApprove() {
    const payment = await shop.confirm(paymentId.current);
    if (isUnpaid(payment)) setProblem('PayPal declined this payment. Try another way to pay.');
    else onResult(payment);
  }

  return (
    <PayPalProvider
      clientId={providers.paypal.clientId}
      environment={environment === 'live' ? 'production' : 'sandbox'}
      components={['paypal-payments']}
      pageType="checkout"
    >
      <PayPalOneTimePaymentButton
        presentationMode="auto"
        createOrder={createOrder}
        onApprove={onApprove}
        onError={(error) => setProblem((known) => known || messageOf(error))}
      />
      {problem && <p role="alert">{problem}</p>}
    </PayPalProvider>
  );
}
