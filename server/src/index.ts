import { bootstrap } from './bootstrap';
import { contentTypes } from './content-types';
import { controllers } from './controllers';
import { destroy } from './destroy';
import { policies } from './policies';
import { register } from './register';
import { routes } from './routes';
import { registry } from './wiring/registry';

export default {
  register,
  bootstrap,
  destroy,
  contentTypes,
  controllers,
  policies,
  routes,
  services: registry,
};
