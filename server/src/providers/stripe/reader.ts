import type Stripe from 'stripe';
import type { MovementState } from '../../../../contracts/movements';
import type { ShippingAddress } from '../../../../contracts/payments';
import {
  statementOf,
  type Capture,
  type Hold,
  type Outcome,
  type Payer,
  type Refund,
} from '../../domain/outcome';
import { DAY_MS } from '../../domain/time';
import { countryText, shortText } from '../lenient';
import { unreadable } from './client';
import { toMoney } from './money';

const HOLD_LIFE_MS = 7 * DAY_MS;
// The buyer has a voucher or transfer details, and may pay days later.
const PAYS_LATER =
  /_display_details$|^display_bank_transfer_instructions$|^verify_with_microdeposits$/;

export const text = (value: unknown): string | null => shortText.parse(value) ?? null;
export const timeOf = (seconds: number | null | undefined): number | undefined =>
  typeof seconds === 'number' ? seconds * 1000 : undefined;
/** An address that a buyer may be sent to. */
export const pageAt = (url: string | null | undefined): string | undefined =>
  url && /^https?:\/\//.test(url) ? url : undefined;
export const idOf = (record: string | { id: string } | null | undefined): string | undefined =>
  typeof record === 'string' ? record : record?.id;
export const expanded = <Record extends object>(
  record: string | Record | null | undefined,
): Record | undefined => (typeof record === 'object' && record) || undefined;

const REFUND_STATES: Record<string, MovementState> = {
  succeeded: 'completed',
  failed: 'failed',
  canceled: 'failed',
};

export function toRefund(refund: Stripe.Refund): Refund {
  if (!text(refund.id)) throw unreadable(refund);
  return {
    id: refund.id,
    status: REFUND_STATES[refund.status ?? ''] ?? 'pending',
    amount: toMoney(refund.amount, refund.currency),
    fee: null,
    captureId: idOf(refund.payment_intent),
    reference: text(refund.metadata?.refundId) ?? undefined,
    isReversal: false,
    at: timeOf(refund.created),
  };
}

export function toAddress(
  shipping: { name?: string | null; address?: Stripe.Address } | null | undefined,
): ShippingAddress | undefined {
  const { name, address } = shipping ?? {};
  return (
    address && {
      name: text(name),
      line1: text(address.line1),
      line2: text(address.line2),
      city: text(address.city),
      region: text(address.state),
      postalCode: text(address.postal_code),
      country: text(address.country),
    }
  );
}

function payerOf(intent: Stripe.PaymentIntent, session?: Stripe.Checkout.Session): Payer | null {
  const charge = expanded(intent.latest_charge);
  const details = session?.customer_details ?? charge?.billing_details;
  if (!details) return null;
  // The buyer types the address, and cannot choose the country of their card's bank.
  const country = countryText.parse(
    charge?.payment_method_details?.card?.country ?? details.address?.country,
  );
  return {
    id: text(idOf(intent.customer)),
    name: text(details.name),
    email: text(details.email),
    country,
  };
}

/** A PaymentIntent succeeds at most once, so its id stands for its capture. */
function captureOf(intent: Stripe.PaymentIntent, status: Capture['status']): Capture {
  const entry = expanded(expanded(intent.latest_charge)?.balance_transaction);
  const isTaken = status === 'completed';
  return {
    id: intent.id,
    status,
    amount: toMoney(isTaken ? intent.amount_received : intent.amount, intent.currency),
    fee: toMoney(entry?.fee, entry?.currency),
    net: toMoney(entry?.net, entry?.currency),
    at: timeOf(entry?.created),
  };
}

function holdOf(intent: Stripe.PaymentIntent, status: Hold['status']): Hold {
  const charge = expanded(intent.latest_charge);
  const heldAt = timeOf(charge?.created ?? intent.created);
  return {
    id: intent.id,
    firstId: intent.id,
    status,
    amount: toMoney(intent.amount, intent.currency),
    expiresAt:
      timeOf(charge?.payment_method_details?.card?.capture_before) ??
      (heldAt ? heldAt + HOLD_LIFE_MS : null),
    guaranteedUntil: null,
  };
}

interface Context {
  session?: Stripe.Checkout.Session;
  /** The site has seen it pending, or held. */
  wasPending?: boolean;
  wasHeld?: boolean;
}

/** What a PaymentIntent's status means, without its refunds. */
export function readIntent(
  intent: Stripe.PaymentIntent,
  { session, wasPending, wasHeld }: Context = {},
): Outcome {
  const failure = intent.last_payment_error;
  const reason = text(failure?.decline_code ?? failure?.code) ?? undefined;
  const isManual = intent.capture_method === 'manual';
  const isSubmitted = session?.status === 'complete';
  const shipTo = toAddress(session?.collected_information?.shipping_details ?? intent.shipping);
  const saying = (captures: Capture[], hold?: Hold) =>
    statementOf({ captures, hold, shipTo, payer: payerOf(intent, session) });
  const pending = () => saying([captureOf(intent, 'pending')]);
  const declined = () => ({ ...saying([captureOf(intent, 'declined')]), reason });

  switch (intent.status) {
    case 'succeeded':
      return saying(
        [captureOf(intent, 'completed')],
        isManual ? holdOf(intent, 'captured') : undefined,
      );
    case 'requires_capture':
      return saying([], holdOf(intent, 'open'));
    case 'processing':
      return pending();
    case 'canceled':
      if (wasHeld || (isManual && isSubmitted)) return saying([], holdOf(intent, 'voided'));
      return wasPending || isSubmitted ? declined() : { kind: 'gone' };
    case 'requires_action':
    case 'requires_confirmation':
    case 'requires_payment_method':
      if (PAYS_LATER.test(intent.next_action?.type ?? '')) return pending();
      // A session is submitted once, whereas a PaymentIntent of our own can be tried again.
      if (isSubmitted) return intent.status === 'requires_payment_method' ? declined() : pending();
      return session?.status === 'expired' ? { kind: 'gone' } : { kind: 'unapproved', reason };
    default:
      throw unreadable(intent);
  }
}

/** A session gets its PaymentIntent with the buyer's first attempt. */
export function readUntriedSession(session: Stripe.Checkout.Session): Outcome {
  if (session.status === 'open') return { kind: 'unapproved' };
  if (session.status === 'expired') return { kind: 'gone' };
  throw unreadable(session);
}
