import { PROVIDERS } from '../../contracts/plugin';
import { KEY_FIELDS, KEY_ROLES, type KeyField } from '../../contracts/settings';
import { configError } from './config';
import { showClosedAsPage } from './controllers/closed-pages';
import { messageOf } from './errors';
import { joinGraphql } from './graphql';
import { fitIntoHost } from './host';
import { admitPublicRequests } from './middlewares/before-parsing';
import { checkCatalogEdits } from './middlewares/catalog-checks';
import { lockContent } from './middlewares/locked-content';
import { protectRecords } from './middlewares/read-only-records';
import { checkRuleEdits } from './middlewares/rule-checks';
import { offerSaleField } from './middlewares/sale-field';
import { servicesOf, type Context } from './wiring';
import { storedFormat } from './store/format';
import { registerHandlers } from './wiring/work';

/** A mistake in the configuration stops the start, instead of the first payment. */
function checkConfiguration({ strapi }: Context): void {
  const config = servicesOf(strapi).config;
  const {
    defaultAmount: amount = '1',
    defaultCurrency: currency = 'USD',
    environment = 'sandbox',
  } = config;
  try {
    servicesOf(strapi).amounts.read(
      PROVIDERS,
      { amount, currency },
      { amount: 'defaultAmount', currency: 'defaultCurrency' },
    );
  } catch (error) {
    throw configError(undefined, messageOf(error));
  }
  for (const provider of PROVIDERS) {
    const keys: Partial<Record<KeyField, string>> = config[provider];
    for (const role of KEY_ROLES) {
      const field = KEY_FIELDS[provider][role];
      const problem =
        keys[field] &&
        servicesOf(strapi).providers.get(provider).keyProblem?.(role, keys[field], environment);
      if (problem) throw configError(config.origins[`${provider}.${field}`], problem);
    }
  }
}

export function register({ strapi }: Context): void {
  checkConfiguration({ strapi });
  registerHandlers(servicesOf(strapi));
  fitIntoHost(strapi);
  protectRecords(strapi);
  admitPublicRequests(strapi, showClosedAsPage(strapi));
  checkCatalogEdits(strapi);
  checkRuleEdits(strapi);
  offerSaleField(strapi);
  lockContent(strapi);
  if (strapi.plugin('graphql')) joinGraphql(strapi);
  const beforeSync = strapi.hook('strapi::content-types.beforeSync') as {
    register(hook: () => Promise<void>): void;
  };
  beforeSync.register(storedFormat(strapi).refuseNewer);
}
