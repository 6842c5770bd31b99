import { EVENT_NAMES } from '../../contracts/events';
import { PLUGIN_ID } from '../../contracts/plugin';
import { CA_FILE_IS_FOR_SANDBOX, configError } from './config';
import { messageOf } from './errors';
import { service, type Context } from './services/lookup';
import { guardImports } from './services/setup/import-guard';
import { deletedUsers } from './store/deleted-users';
import { storedFormat } from './store/format';
import { keepTablesWhenDisabled } from './store/persistence';

/** The services that add background work or an event handler when they are made. */
const WORKERS = [
  'dispatcher',
  'inbox',
  'reconciler',
  'housekeeping',
  'metrics',
  'access',
  'receipts',
  'alerts',
  'disputes',
  'invoice-sync',
  'auditor',
  'subscription-sync',
] as const;

function allowOutgoingWebhooks({ strapi }: Context): void {
  const store = strapi.get<{ addAllowedEvent(key: string, name: string): void }>('webhookStore');
  for (const name of EVENT_NAMES.map((event) => `${PLUGIN_ID}.${event}`)) {
    store.addAllowedEvent(name.toUpperCase().replace(/\W/g, '_'), name);
  }
}

async function refuseTestRootWhenLive({ strapi }: Context): Promise<void> {
  const origin = service(strapi, 'configuration').origins['paypal.webhookCaFile'];
  if (origin && (await service(strapi, 'settings').current()).environment === 'live') {
    throw configError(origin, CA_FILE_IS_FOR_SANDBOX);
  }
}

export async function bootstrap({ strapi }: Context): Promise<void> {
  await keepTablesWhenDisabled(strapi);
  await storedFormat(strapi).migrate();
  guardImports({ strapi });
  await deletedUsers(strapi).watch();
  await refuseTestRootWhenLive({ strapi });
  const permissions = service(strapi, 'permissions');
  await permissions.register();
  await permissions.grantEditorOnce();
  allowOutgoingWebhooks({ strapi });
  await service(strapi, 'sandbox-stock').followEnvironment();

  // Made here, outside any request. They start with the server, so not in `strapi import`.
  for (const name of WORKERS) service(strapi, name);
  strapi.server.httpServer.once('listening', () => {
    service(strapi, 'background').start();
    service(strapi, 'moving')
      .arrive()
      .catch((error: unknown) =>
        strapi.log.error(`[pay-now] Noting the site's address: ${messageOf(error)}`),
      );
  });
}
