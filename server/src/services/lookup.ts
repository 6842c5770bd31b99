import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import type { services } from '.';

export interface Context {
  strapi: Core.Strapi;
}

type Services = { [Name in keyof typeof services]: ReturnType<(typeof services)[Name]> };

export const service = <Name extends keyof Services>(
  strapi: Core.Strapi,
  name: Name,
): Services[Name] => strapi.plugin(PLUGIN_ID).service(name) as unknown as Services[Name];
