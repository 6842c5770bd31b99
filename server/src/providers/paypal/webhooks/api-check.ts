import { z } from 'zod';

import { ProviderError } from '../../provider';
import type { Client } from '../api/client';
import { readAnswer } from '../api/errors';
import { createAllowance } from './allowance';
import { forged, undecided, type Finding } from './local-check';
import type { Transmission } from './transmission';

const [FAILURE_BURST, FAILURE_REFILL_MS] = [30, 2000];

const verification = z.object({ verification_status: z.enum(['SUCCESS', 'FAILURE']) });

function isJsonObject(body: Buffer): boolean {
  try {
    const text = body.toString();
    return text.trimStart().startsWith('{') && JSON.parse(text) !== null;
  } catch {
    return false;
  }
}

async function ask(call: Client, request: Buffer): Promise<Finding> {
  try {
    const path = '/v1/notifications/verify-webhook-signature';
    const answer = readAnswer(verification, await call({ method: 'POST', path, body: request }));
    return answer.verification_status === 'SUCCESS'
      ? { verdict: 'genuine' }
      : forged('PayPal does not confirm this signature.');
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    return undecided(`PayPal could not be asked (${error.facts.issue}).`);
  }
}

/** Asks PayPal about a delivery. Only those that it does not confirm count against the bound. */
export function createApiCheck() {
  const allowance = createAllowance(FAILURE_BURST, FAILURE_REFILL_MS);

  return async (call: Client, transmission: Transmission, body: Buffer, webhookId: string) => {
    // Anything but one whole object could add fields of its own to the request around it.
    if (!isJsonObject(body)) return forged('The body is not a JSON object.');
    // The event goes in as bytes: parsing and writing it again would change what was signed.
    const head = JSON.stringify({ ...transmission, webhook_id: webhookId }).slice(0, -1);
    const request = Buffer.concat([
      Buffer.from(`${head},"webhook_event":`),
      body,
      Buffer.from('}'),
    ]);
    const finding = await allowance(
      () => ask(call, request),
      ({ verdict }) => verdict === 'genuine',
    );
    return finding ?? undecided('Too many deliveries have failed their check.');
  };
}
