import { service, type Context } from './services/lookup';
import { keepTablesWhenDisabled } from './store/persistence';

export async function bootstrap({ strapi }: Context): Promise<void> {
  await keepTablesWhenDisabled(strapi);
  const permissions = service(strapi, 'permissions');
  await permissions.register();
  await permissions.grantEditorOnce();
}
