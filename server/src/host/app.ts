import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';

export interface Message {
  to: string;
  subject: string;
  text: string;
  html?: string;
}

/** What the services use of the app, besides its database. */
export function appOf(strapi: Core.Strapi) {
  const logAt = (level: 'info' | 'warn' | 'error') => (message: string) =>
    void strapi.log[level](`[${PLUGIN_ID}] ${message}`);
  return {
    log: { info: logAt('info'), warn: logAt('warn'), error: logAt('error') },

    /** The sender is the one that Strapi's e-mail plugin is configured with. */
    mail: (message: Message) =>
      (
        strapi.plugin('email').service('email') as { send(message: Message): Promise<unknown> }
      ).send(message),

    emit: (name: string, event: object) => strapi.eventHub.emit(`${PLUGIN_ID}.${name}`, event),
    /** Strapi does not start without it, and every instance has the same. */
    secret: (): string => strapi.config.get<string>('admin.auth.secret'),
    isLoaded: (): boolean => strapi.isLoaded,
    proxy: () => ({ isTrusted: strapi.server.app.proxy, hops: strapi.server.app.maxIpsCount }),
  };
}

export type App = ReturnType<typeof appOf>;
export type Log = App['log'];
