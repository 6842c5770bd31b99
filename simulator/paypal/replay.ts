import { DAY } from '../clock';
import { orRefusal, type Reply } from '../http';
import type { Books, Call } from './books';

export const PAYMENT_REQUEST_LIFE = 45 * DAY;

/**
 * Acts once for each `PayPal-Request-Id`. `act` does the work and gives a way to show its result;
 * a repeat shows the result as it is by then, with 200. A refusal is repeated too. PayPal does not
 * document that, and it is the harder case for a client.
 */
export function once(
  books: Books,
  call: Call,
  rememberMs: number,
  act: () => { status: number; show: () => unknown },
): Reply {
  const requestId = call.headers['paypal-request-id'];
  const key = JSON.stringify([call.account, call.path, requestId]);
  const earlier = requestId ? books.replays.get(key) : undefined;
  if (earlier && books.clock.now() < earlier.until) return earlier.again();

  let again: (() => Reply) | undefined;
  const reply = orRefusal(() => {
    const { status, show } = act();
    again = () => ({ status: 200, body: show() });
    return { status, body: show() };
  });
  if (requestId) {
    books.replays.set(key, {
      until: books.clock.now() + rememberMs,
      again: again ?? (() => reply),
    });
  }
  return reply;
}
