import { EVENT_NAMES } from '../../contracts/events';
import { PLUGIN_ID } from '../../contracts/plugin';
import { CA_FILE_IS_FOR_SANDBOX, configError } from './config';
import { problemsOf } from './domain/locks';
import { messageOf } from './errors';
import { guardImports } from './host/import-guard';
import { offerPermissions } from './host/permissions';
import { deletedUsers } from './store/deleted-users';
import { storedFormat } from './store/format';
import { keepTablesWhenDisabled } from './store/persistence';
import { servicesOf, type Context } from './wiring';
import { registerWork } from './wiring/work';

function allowOutgoingWebhooks({ strapi }: Context): void {
  const store = strapi.get<{ addAllowedEvent(key: string, name: string): void }>('webhookStore');
  for (const name of EVENT_NAMES.map((event) => `${PLUGIN_ID}.${event}`)) {
    store.addAllowedEvent(name.toUpperCase().replace(/\W/g, '_'), name);
  }
}

export async function bootstrap({ strapi }: Context): Promise<void> {
  const services = servicesOf(strapi);
  const { config, app, settings, sandboxStock, background, moving, stranded } = services;
  await keepTablesWhenDisabled(strapi);
  await storedFormat(strapi).migrate();
  guardImports(strapi, config.replaceRecords);
  await deletedUsers(strapi).watch();
  const testRoot = config.origins['paypal.webhookCaFile'];
  if (testRoot && (await settings.environment()) === 'live')
    throw configError(testRoot, CA_FILE_IS_FOR_SANDBOX);
  await offerPermissions(strapi, config.grantEditorCredentials);
  allowOutgoingWebhooks({ strapi });
  await sandboxStock.followEnvironment();
  for (const problem of problemsOf(services.store.entries.content().locks)) app.log.error(problem);

  // The work starts with the server, so not in `strapi import`.
  registerWork(services);
  strapi.server.httpServer.once('listening', () => {
    background.start();
    moving
      .arrive()
      .catch((error: unknown) => app.log.error(`Noting the site's address: ${messageOf(error)}`));
    stranded
      .followCredentials()
      .catch((error: unknown) => app.log.error(`Noting the accounts in use: ${messageOf(error)}`));
  });
}
