import { createPayPal } from '../../server/src/providers/paypal';
import { startSimulator, type Simulator } from '../../simulator';
import { recorded } from './data';

/** The plugin's PayPal client, with PayPal's recorded answers served to it over HTTP. */
export function useRecordings() {
  let paypal: Simulator;
  beforeAll(async () => void (paypal = await startSimulator()));
  afterAll(() => paypal.close());

  /** A recording answers the calls of its own method, or those that its pattern names. */
  return function answering(
    ...recordings: (string | [nameOrAnswer: string | object, pattern: string])[]
  ) {
    paypal.clearFaults();
    for (const [source, pattern] of recordings.map((each) => [each].flat())) {
      const { request, status, body, headers } =
        typeof source === 'string' ? recorded(source) : source;
      const calls = pattern ?? (String(source).startsWith('api') ? '/v2/' : request.method);
      const on = String(source).startsWith('token') ? 'oauth2' : `^(?!.*oauth2).*${calls}`;
      paypal.addFault({ on, status, body: body ?? '', headers, times: 9 });
    }
    const options = {
      baseUrl: paypal.url,
      timeoutMs: 5000,
      webhookVerification: 'local',
      observe() {},
    } as const;
    return createPayPal(options).connect({
      environment: 'sandbox',
      publicKey: 'id',
      secret: 'secret',
    });
  };
}
