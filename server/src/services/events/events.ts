import type { EventsService } from './handlers';
import { service, type Context } from '../lookup';

/** The part of the handlers that a site's own code uses. */
export const events = ({ strapi }: Context): EventsService => ({
  on: service(strapi, 'handlers').on,
});
