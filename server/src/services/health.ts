import { REFUSALS, type Health } from '../../../contracts/health';
import { service, type Context } from './lookup';

const DAY_MS = 86_400_000;

export function health({ strapi }: Context): { report(): Promise<Health> } {
  return {
    async report() {
      const total = await service(strapi, 'metrics').totals(DAY_MS);
      const refused = REFUSALS.map((reason) => [reason, total(`refused.${reason}`)] as const);
      return {
        checklist: await service(strapi, 'checklist').check(),
        refusedCheckouts: Object.fromEntries(refused) as Health['refusedCheckouts'],
      };
    },
  };
}
