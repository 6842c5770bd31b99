import { createPayPal } from '../../server/src/providers/paypal';
import { startSimulator, type Simulator } from '../../simulator';
import { recorded } from './data';

/** The plugin's PayPal client, with PayPal's recorded answers served to it over HTTP. */
export function useRecordings() {
  let paypal: Simulator;
  beforeAll(async () => void (paypal = await startSimulator()));
  beforeEach(() => paypal.clearFaults());
  afterAll(() => paypal.close());

  return function answering(...recordings: string[]) {
    for (const name of recordings) {
      const { request, status, body, headers } = recorded(name);
      const on = name.startsWith('token')
        ? 'oauth2'
        : name.startsWith('api')
          ? '/v2/'
          : `^${request.method} /v./(?!oauth2)`;
      paypal.addFault({ on, status, body, headers, times: 9 });
    }
    const credentials = { environment: 'sandbox', clientId: 'id', clientSecret: 'secret' } as const;
    return createPayPal({ baseUrl: paypal.url, timeoutMs: 5000 } as any).connect(credentials);
  };
}
