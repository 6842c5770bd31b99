import path from 'node:path';

import type { Core } from '@strapi/strapi';

export default ({ env }: Core.Config.Shared.ConfigParams) => ({
  'pay-now': {
    enabled: env.bool('PAY_NOW_ENABLED', true),
    // An app that installs the package needs no entry here; this one uses the checkout.
    resolve: path.resolve(__dirname, '../../..'),
    config: env.json('PAY_NOW_CONFIG', {}),
  },
  'users-permissions': { config: { jwtSecret: env('JWT_SECRET') } },
});
