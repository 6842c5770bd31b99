import fs from 'node:fs';
import path from 'node:path';
import type { Site } from './site';

export const ALL_MAILS = {
  PAY_NOW_MAIL_PAYMENT_FAILED: 'true',
  PAY_NOW_MAIL_TRIAL_ENDING: 'true',
  PAY_NOW_MAIL_RENEWAL_COMING: 'true',
  PAY_NOW_MAIL_CANCELLED: 'true',
};

/** Gives a function that lists the messages which the demo app has written to a folder, oldest first. */
export function mailboxOf(folder: string): (to?: string) => any[] {
  const [mailbox, read] = [path.join(folder, 'mailbox'), new Map<string, any>()];
  return (to) => {
    for (const name of fs.existsSync(mailbox) ? fs.readdirSync(mailbox).sort() : [])
      if (name.endsWith('.json') && !read.has(name))
        read.set(name, JSON.parse(fs.readFileSync(path.join(mailbox, name), 'utf8')));
    return [...read.values()].filter((mail) => !to || mail.to === to);
  };
}

export const mailIn = (folder: string, to?: string) => mailboxOf(folder)(to);

/** The link to the account page in a mail, and its token. */
export function accountLinkIn({ text }: { text: string }) {
  const [url, token] = /http\S+\/account\/([\w-]+)/.exec(text)!;
  return { url, token };
}

/** Makes Strapi's e-mail provider fail. Gives a function that mends it. */
export async function breakMail({ app }: Site) {
  await app.run((strapi) => {
    const { provider } = strapi.plugin('email');
    provider.working = provider.send;
    provider.send = () => Promise.reject(new Error('The mail server is down.'));
  });
  return () =>
    app.run((strapi) => {
      const { provider } = strapi.plugin('email');
      provider.send = provider.working;
    });
}
