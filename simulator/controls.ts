import { z } from 'zod';

import { faultSchema } from './faults';
import { badControl, Refusal, type Request, type Route } from './http';
import { decide, decisionSchema } from './paypal/approval';
import { refundInDashboard, resolvePending } from './paypal/back-office';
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
export const createControls = ({ auth, books, clock, exchanges, faults }: World) => ({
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
  revokeTokens: () => auth.revokeTokens(),
  orders: () => [...books.orders.values()],
  calls: () => [...exchanges],
  clearCalls: () => void exchanges.splice(0),
});

export type Controls = ReturnType<typeof createControls>;

export const controlRoutes = (controls: Controls): Route<Request>[] =>
  Object.entries(controls).map(([name, act]) => ({
    method: 'POST',
    path: `/simulator/${name}`,
    handle({ text }) {
      try {
        return { status: 200, body: { result: act(JSON.parse(text || '{}') as never) ?? null } };
      } catch (error) {
        throw error instanceof Refusal ? error : badControl(String(error));
      }
    },
  }));
