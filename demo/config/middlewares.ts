import type { Core } from '@strapi/strapi';

// Strapi's stock list. The tests also try the body parser's `includeUnparsed`.
export default ({ env }: Core.Config.Shared.ConfigParams) => [
  'strapi::logger',
  'strapi::errors',
  'strapi::security',
  'strapi::cors',
  'strapi::poweredBy',
  'strapi::query',
  { name: 'strapi::body', config: env.json('BODY_CONFIG', {}) },
  'strapi::session',
  'strapi::favicon',
  'strapi::public',
];
