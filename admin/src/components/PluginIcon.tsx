export { PriceTag as PluginIcon } from '@strapi/icons';
