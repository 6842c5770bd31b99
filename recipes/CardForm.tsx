import { Elements, PaymentElement, useElements, useStripe } from '@stripe/react-stripe-js';
import { loadStripe } from '@stripe/stripe-js/pure';
import { useMemo, useState, type FormEvent } from 'react';

import { isUnpaid, messageOf, type BuyProps, type Payment } from './storefront';

function Form({ shop, payment, onResult }: BuyProps & { payment: Payment }) {
  const [stripe, elements] = [useStripe(), useElements()];
  const [isBusy, setBusy] = useState(false);
  const [problem, setProblem] = useState('');

  async function pay() {
    if (!stripe || !elements) return;
    // Some ways to pay leave the page. Call `shop.confirm` with this id when the buyer is back.
    const back = new URL(location.href);
    back.searchParams.set('payment', payment.id);
    const { error } = await stripe.confirmPayment({
      elements,
      confirmParams: { return_url: back.href },
      redirect: 'if_required',
    });
    if (error) throw new Error(error.message);
    const result = await shop.confirm(payment.id);
    if (isUnpaid(result)) throw new Error('The payment has not gone through. Try again.');
    onResult(result);
  }

  function onSubmit(event: FormEvent) {
    event.preventDefault();
    setBusy(true);
    setProblem('');
    void pay()
      .catch((error) => setProblem(messageOf(error)))
      .finally(() => setBusy(false));
  }

  return (
    <form onSubmit={onSubmit}>
      <PaymentElement />
      <button disabled={!stripe || isBusy}>Pay</button>
      {problem && <p role="alert">{problem}</p>}
    </form>
  );
}

/** Stripe's Payment Element. Give it a new `key` when the items change. */
export function CardForm(props: BuyProps) {
  const { shop, config, items } = props;
  const publishableKey = config.providers.stripe?.publishableKey;
  const stripe = useMemo(() => publishableKey && loadStripe(publishableKey), [publishableKey]);
  const [key] = useState(() => crypto.randomUUID());
  const [payment, setPayment] = useState<Payment>();
  const [problem, setProblem] = useState('');
  if (!stripe) return null;

  if (payment?.clientSecret) {
    return (
      <Elements stripe={stripe} options={{ clientSecret: payment.clientSecret }}>
        <Form {...props} payment={payment} />
      </Elements>
    );
  }
  const start = () =>
    shop.checkout('stripe', items, key).then(setPayment, (error) => setProblem(messageOf(error)));
  return (
    <>
      <button onClick={start}>Pay by card</button>
      {problem && <p role="alert">{problem}</p>}
    </>
  );
}
