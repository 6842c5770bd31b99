import type { Core } from '@strapi/strapi';

import { adminRoutes } from './admin';
import { publicRoutes } from './public';

export const routes: Record<string, { type: Core.RouterType; routes: Core.RouteInput[] }> = {
  admin: { type: 'admin', routes: adminRoutes },
  'content-api': { type: 'content-api', routes: publicRoutes },
};
