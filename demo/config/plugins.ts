import path from 'node:path';

import type { Core } from '@strapi/strapi';

// The admin build reads this file where it is, and the server reads it from dist/.
const appDir = path.dirname(__dirname).replace(/[\\/]dist$/, '');

export default ({ env }: Core.Config.Shared.ConfigParams) => ({
  'pay-now': {
    enabled: env.bool('PAY_NOW_ENABLED', true),
    // An app that installs the package needs no entry here; this one uses the checkout.
    resolve: path.dirname(appDir),
    config: env.json('PAY_NOW_CONFIG', {}),
  },
  'users-permissions': { config: { jwtSecret: env('JWT_SECRET') } },
});
