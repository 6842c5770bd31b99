import type { Context } from '../lookup';

export interface Message {
  to: string;
  subject: string;
  text: string;
  html?: string;
}

export interface MailService {
  send(message: Message): Promise<unknown>;
}

/** Strapi's e-mail plugin, with types. The sender is the one that it is configured with. */
export const mail = ({ strapi }: Context): MailService => ({
  send: (message) =>
    (strapi.plugin('email').service('email') as unknown as MailService).send(message),
});
