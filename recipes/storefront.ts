// What both recipes need of the site. Copy it beside them.
export type Item = ({ price: string } | { entry: { type: string; id: string } }) & {
  quantity?: number;
};

export interface Payment {
  id: string;
  state: string;
  providerOrderId: string;
  clientSecret?: string;
}

export interface Config {
  environment: 'sandbox' | 'live';
  providers: { paypal?: { clientId: string }; stripe?: { publishableKey: string | null } };
}

/** `jwt` is the login of a Users & Permissions user. Without it, the buyer is a guest. */
export function storefront(strapiUrl: string, jwt?: string) {
  async function call<Data>(path: string, body?: object, key?: string): Promise<Data> {
    const response = await fetch(`${strapiUrl}/api/pay-now${path}`, {
      method: body ? 'POST' : 'GET',
      body: JSON.stringify(body),
      headers: {
        'Content-Type': 'application/json',
        ...(jwt && { Authorization: `Bearer ${jwt}` }),
        ...(key && { 'Idempotency-Key': key }),
      },
    });
    const { data, error } = (await response.json()) as { data: Data; error?: { message: string } };
    if (error) throw new Error(error.message);
    return data;
  }

  return {
    config: () => call<Config>('/config'),
    /** The same `key` gives the same payment again. */
    checkout: (provider: 'paypal' | 'stripe', items: Item[], key: string) =>
      call<Payment>('/checkout', { provider, items, flow: 'embedded' }, key),
    /** Only this answer says whether the buyer has paid. */
    confirm: (id: string) => call<Payment>(`/payments/${id}/confirm`, {}),
  };
}

export interface BuyProps {
  shop: ReturnType<typeof storefront>;
  config: Config;
  items: Item[];
  /** Its state is `completed`, or `pending` or `confirming` while the money is on its way. */
  onResult(payment: Payment): void;
}

export const isUnpaid = ({ state }: Payment): boolean =>
  ['awaiting_approval', 'cancelled', 'expired', 'failed'].includes(state);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : 'Something went wrong. Try again.';
