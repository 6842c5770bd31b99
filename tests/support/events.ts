import { randomUUID } from 'node:crypto';

import type { Site } from './site';

export const eventBody = (event_type = 'CATALOG.PRODUCT.CREATED', resource: object = {}) =>
  JSON.stringify({ id: `WH-${randomUUID()}`, event_type, resource });

/** The inbox's rows for the event in this body. */
export const stored = async (site: Site, body: string): Promise<any[]> =>
  (await site.admin.get(`/webhooks?search=${JSON.parse(body).id}`)).data;

export const VERIFY = 'POST /v1/notifications/verify-webhook-signature';
