import { factories } from '@strapi/strapi';

// Tests disable the plugin, and nothing would then lock the articles.
export default process.env.PAY_NOW_ENABLED === 'false'
  ? { routes: [] }
  : factories.createCoreRouter('api::article.article', { only: ['find', 'findOne'] });
