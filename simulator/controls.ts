import { z } from 'zod';

import { mannerSchema } from './courier';
import { faultSchema } from './faults';
import { badControl, Refusal, type Reply, type Request, type Route } from './http';
import { decide, decisionSchema } from './paypal/approval';
import { refundInDashboard, resolvePending } from './paypal/back-office';
import { addWebhook } from './paypal/webhooks';
import type { World } from './world';

function control<Schema extends z.ZodType, Result>(
  schema: Schema,
  act: (input: z.output<Schema>) => Result,
): (input: z.input<Schema>) => Result {
  return (input) => {
    const result = schema.safeParse(input);
    if (!result.success) throw badControl(z.prettifyError(result.error));
    return act(result.data);
  };
}

const orderId = z.string();

/** What a test can do to the simulator: as methods, and as `POST /simulator/<name>`. */
export const createControls = ({
  auth,
  books,
  clock,
  courier,
  exchanges,
  faults,
  signer,
}: World) => ({
  /** Acts as the buyer. Gives the address that the buyer's browser would open next. */
  decide: control(decisionSchema, (decision) => decide(books, decision)),
  resolvePending: control(z.strictObject({ orderId, accept: z.boolean().default(true) }), (input) =>
    resolvePending(books, input.orderId, input.accept),
  ),
  refund: control(z.strictObject({ orderId, amount: z.string().optional() }), (input) =>
    refundInDashboard(books, input.orderId, input.amount),
  ),
  advanceClock: control(z.strictObject({ seconds: z.number().nonnegative() }), ({ seconds }) =>
    clock.advance(seconds * 1000),
  ),
  addFault: control(faultSchema, (fault) => faults.add(fault)),
  clearFaults: () => faults.clear(),
  /** Registers a webhook, as if in PayPal's dashboard. Gives its id. */
  addWebhook: control(
    z.strictObject({
      account: z.string(),
      url: z.url(),
      types: z.array(z.string()).default(['*']),
    }),
    ({ account, url, types }) => addWebhook(books, account, url, types).id,
  ),
  webhooks: () => [...books.webhooks],
  deliverWebhooks: control(mannerSchema, (manner) => void (courier.manner = manner)),
  releaseWebhooks: control(
    z.strictObject({
      times: z.int().min(0).max(100).default(1),
      shuffle: z.boolean().default(false),
    }),
    ({ times, shuffle }) => courier.release(times, shuffle),
  ),
  deliveries: () => courier.parcels.map((parcel) => ({ ...parcel, headers: parcel.headers() })),
  /** The headers with which PayPal would deliver this body. */
  sign: control(z.strictObject({ webhookId: z.string(), body: z.string() }), (input) =>
    signer.sign(input.webhookId, input.body),
  ),
  revokeTokens: () => auth.revokeTokens(),
  orders: () => [...books.orders.values()],
  calls: () => [...exchanges],
  clearCalls: () => void exchanges.splice(0),
});

export type Controls = ReturnType<typeof createControls>;

export const controlRoutes = (controls: Controls): Route<Request, Promise<Reply>>[] =>
  Object.entries(controls).map(([name, act]) => ({
    method: 'POST',
    path: `/simulator/${name}`,
    async handle({ text }) {
      try {
        const result = await act(JSON.parse(text || '{}') as never);
        return { status: 200, body: { result: result ?? null } };
      } catch (error) {
        throw error instanceof Refusal ? error : badControl(String(error));
      }
    },
  }));
