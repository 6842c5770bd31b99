import { createPayPal } from '../../server/src/providers/paypal';
import { startSimulator, type Simulator } from '../../simulator';
import { recorded } from './data';

/** The plugin's PayPal client, with PayPal's recorded answers served to it over HTTP. */
export function useRecordings() {
  let paypal: Simulator;
  beforeAll(async () => void (paypal = await startSimulator()));
  afterAll(() => paypal.close());

  /** A recording answers the calls of its own method, or those that its pattern names. */
  return function answering(...recordings: (string | [name: string, pattern: string])[]) {
    paypal.clearFaults();
    for (const [name, pattern] of recordings.map((each) => [each].flat())) {
      const { request, status, body, headers } = recorded(name);
      const usual = name.startsWith('token')
        ? 'oauth2'
        : name.startsWith('api')
          ? '/v2/'
          : `^${request.method}`;
      const on = name.startsWith('token')
        ? usual
        : `^(?!.*oauth2).*${(pattern ?? usual).replace('^', '')}`;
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
      clientId: 'id',
      clientSecret: 'secret',
    });
  };
}
