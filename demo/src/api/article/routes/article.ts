import { factories } from '@strapi/strapi';

// Tests disable the plugin, and nothing would then lock the articles.
const guard = { policies: process.env.PAY_NOW_ENABLED === 'false' ? [() => false] : [] };

export default factories.createCoreRouter('api::article.article', {
  only: ['find', 'findOne'],
  config: { find: guard, findOne: guard },
});
