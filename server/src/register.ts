import { configError } from './config';
import { messageOf } from './errors';
import { checkCatalogEdits } from './middlewares/catalog-checks';
import { allowCheckoutHeaders } from './middlewares/cross-origin';
import { keepWebhookBytes } from './middlewares/raw-body';
import { protectRecords } from './middlewares/read-only-records';
import { service, type Context } from './services/lookup';

export function register({ strapi }: Context): void {
  // A mistake in the configuration stops the start, instead of the first payment.
  const { defaultAmount = '1', defaultCurrency = 'USD' } = service(strapi, 'configuration');
  try {
    service(strapi, 'providers').chargeable(
      'paypal',
      { amount: defaultAmount, currency: defaultCurrency },
      { amount: 'defaultAmount', currency: 'defaultCurrency' },
    );
  } catch (error) {
    throw configError(undefined, messageOf(error));
  }
  protectRecords(strapi);
  keepWebhookBytes(strapi);
  allowCheckoutHeaders(strapi);
  checkCatalogEdits(strapi);
}
