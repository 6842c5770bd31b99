import { CHECKS, type Check, type CheckName } from '../../../../contracts/health';
import { publicUrl } from '../../config/addresses';
import { catalogRights } from '../../store/catalog-rights';
import { secrets } from '../../store/secrets';
import { siteUsers } from '../../store/site-users';
import { service, type Context } from '../lookup';

const GUEST_ACTIONS = ['products', 'checkout', 'payment', 'pay'];

/** What a site still has to set up. It reads local data only. */
export function checklist({ strapi }: Context): { check(): Promise<Check[]> } {
  function proxyProblem(): string | null {
    const { proxy, maxIpsCount } = strapi.server.app;
    // Strapi itself speaks plain HTTP, so an HTTPS address means that there is a proxy.
    if (!proxy) return publicUrl(strapi, '/').startsWith('https:') ? 'notTrusted' : null;
    return maxIpsCount > 0 ? null : 'forgeable';
  }

  return {
    async check() {
      const settings = await service(strapi, 'settings').current();
      const inUse = service(strapi, 'providers').inUse(settings);
      const accounts = inUse.map((id) => settings.account(id, settings.environment));
      const open = await siteUsers(strapi).publicActions();
      const closed = GUEST_ACTIONS.filter((action) => !open.has(action));
      const authors = await catalogRights(strapi).authorsWhoWrite();
      const findings: Record<CheckName, Omit<Check, 'name'>> = {
        credentials: { problem: accounts.some(({ problem }) => problem) ? 'missing' : null },
        encryptionKey: { problem: secrets(strapi).hasKey() ? null : 'missing' },
        publicAddress: {
          problem: inUse.some((id) => service(strapi, 'webhooks').address(id).problem)
            ? 'notPublic'
            : null,
          detail: new URL(publicUrl(strapi, '/')).origin,
        },
        webhook: { problem: accounts.every(({ webhookKey }) => webhookKey) ? null : 'missing' },
        proxy: { problem: proxyProblem() },
        storefront: { problem: closed.length ? 'closed' : null, detail: closed.join(', ') },
        catalogRights: { problem: authors.length ? 'authors' : null, detail: authors.join(', ') },
      };
      return CHECKS.map((name) => ({ name, ...findings[name] }));
    },
  };
}
