import { z } from 'zod';

import { buyersAndMerchants } from './buyers-and-merchants';
import { control } from './control';
import { mannerSchema } from './courier';
import { faultSchema } from './faults';
import { badControl, Refusal, type Reply, type Request, type Route } from './http';
import { payPalControls } from './paypal/controls';
import { bill } from './paypal/subscription-book';
import { accountSchema } from './stripe/accounts';
import { passBillingTime } from './stripe/billing/subscribers';
import { passTime } from './stripe/sales';
import { subscriberControls } from './subscriber-controls';
import type { World } from './world';

const releaseSchema = z.strictObject({
  times: z.int().min(0).max(100).default(1),
  shuffle: z.boolean().default(false),
});

/** What a test can do to the simulator: as methods, and as `POST /simulator/<name>`. */
export function createControls(world: World) {
  const { books, clock, courier, exchanges, faults, stripe } = world;
  return {
    ...buyersAndMerchants(world),
    ...payPalControls(world),
    ...subscriberControls(world),
    configureStripe: control(
      accountSchema,
      (given) => void stripe.accounts.set(given.account, given),
    ),
    sales: () => [...stripe.sales],
    stripeWebhooks: () => [...stripe.endpoints.values()],

    advanceClock: control(z.strictObject({ seconds: z.number().nonnegative() }), ({ seconds }) => {
      clock.advance(seconds * 1000);
      for (const subscription of books.subscriptions.values()) bill(books, subscription);
      passTime(stripe);
      passBillingTime(stripe);
    }),
    addFault: control(faultSchema, (fault) => faults.add(fault)),
    clearFaults: (only?: { about?: string }) => faults.clear(only?.about),
    deliverWebhooks: control(mannerSchema, (manner) => void (courier.manner = manner)),
    releaseWebhooks: control(releaseSchema, ({ times, shuffle }) =>
      courier.release(times, shuffle),
    ),
    deliveries: () => courier.parcels.map((parcel) => ({ ...parcel, headers: parcel.headers() })),
    calls: () => [...exchanges],
    clearCalls: () => void exchanges.splice(0),
  };
}

export type Controls = ReturnType<typeof createControls>;

/** A bill or a schedule points back at its subscription, which is then given by its id. */
const withoutCircles = (result: unknown): unknown =>
  JSON.parse(
    JSON.stringify(result, (key, value: { id?: string } | undefined) =>
      key === 'member' ? value?.id : value,
    ),
  );

export const controlRoutes = (controls: Controls): Route<Request, Promise<Reply>>[] =>
  Object.entries(controls).map(([name, act]) => ({
    method: 'POST',
    path: `/simulator/${name}`,
    async handle({ text }) {
      try {
        const result = await act(JSON.parse(text || '{}') as never);
        return { status: 200, body: { result: withoutCircles(result ?? null) } };
      } catch (error) {
        throw error instanceof Refusal ? error : badControl(String(error));
      }
    },
  }));
