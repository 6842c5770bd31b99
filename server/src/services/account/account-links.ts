import { randomBytes } from 'node:crypto';

import type { Environment } from '../../../../contracts/plugin';
import { addressRequest } from '../../../../contracts/requests';
import type { Addresses } from '../../config/addresses';
import type { Visit } from '../../config/schema';
import type { Configuration } from '../../config/started';
import { clientOf } from '../../domain/client-address';
import { digest } from '../../domain/digest';
import { DAY_MS, HOUR_MS } from '../../domain/time';
import { messageOf, parseInput } from '../../errors';
import type { App, Message } from '../../host/app';
import type { Store } from '../../store';
import type { AccountLinkRow } from '../../store/account-links';
import { isUniqueViolation } from '../../store/query';
import { addressOf } from '../../views/account-page';
import { accountMail } from '../../views/mails';
import type { Frame } from '../../views/page';
import type { Shared } from '../runtime/shared';
import type { Languages } from '../settings/languages';
import type { Settings } from '../settings/settings';

/** 32 bytes in base64url. */
export const TOKEN = /(?<![\w-])[\w-]{43}(?![\w-])/;

const TURNS_AN_HOUR = 3;
// A mail that nobody is waiting for may be read days later.
const UNASKED_LIFE_MS = 7 * DAY_MS;

export interface Reader {
  to: string;
  language: string | null;
  environment?: Environment;
}

interface Needs {
  store: Store;
  config: Configuration;
  app: App;
  addresses: Addresses;
  shared: Shared;
  settings: Settings;
  languages: Languages;
}

/** The mailed links that open a buyer's account page. Whoever has one can read that address's mail. */
export function createAccountLinks(needs: Needs) {
  const { store, config, app, addresses, shared, settings, languages } = needs;
  const limitVisitor = config.checkoutLimit && shared.rateLimit('account', config.checkoutLimit);

  /** Mails a new link. One that could not be sent is taken back, and so uses up no turn. */
  async function mail(
    { to, language, environment }: Reader,
    write: (frame: Frame, url: string) => Omit<Message, 'to'>,
    lifeMs = UNASKED_LIFE_MS,
    turn: string | null = null,
  ): Promise<void> {
    const frame = await languages.frame(language, environment);
    const token = randomBytes(32).toString('base64url');
    const link = await store.accountLinks.insert({
      ...{ tokenHash: digest(token), address: to.toLowerCase(), turn, claimedBy: null },
      expiresAt: Date.now() + lifeMs,
    });
    await app
      .mail({ to, ...write(frame, addressOf(addresses.account(token), '', language)) })
      .catch(async (error: unknown) => {
        await store.accountLinks.remove(link);
        throw error;
      });
  }

  async function mailIfBuyer(address: string, language: string | null): Promise<void> {
    const environment = await settings.environment();
    const userId = await store.users.idOf(address);
    const first = { page: 1, pageSize: 1 };
    const isBuyer =
      (await store.buyers.purchases({ address, userId }, environment, first)).data.length > 0 ||
      (userId && (await store.grants.first({ userId, environment }))) ||
      (userId && (await store.subscriptions.ofUser(userId, environment)).length > 0) ||
      (await store.buyers.unclaimed(address, environment)).length > 0;
    const hour = Math.floor(Date.now() / HOUR_MS);
    // The unique index counts the turns for all instances.
    for (let turn = 0; isBuyer && turn < TURNS_AN_HOUR; turn++) {
      try {
        return await mail(
          { to: address, language },
          accountMail,
          HOUR_MS,
          digest(address, hour, turn),
        );
      } catch (error) {
        if (!isUniqueViolation(error)) throw error;
      }
    }
  }

  return {
    /** For a mail that the site sends by itself. */
    mail: (reader: Reader, write: Parameters<typeof mail>[1]) => mail(reader, write),

    /** It ends before the address is looked up, so that not even its speed tells of a purchase. */
    async request({ body, ip, languages: wishes }: Visit): Promise<void> {
      const { email } = parseInput(addressRequest, body);
      if (limitVisitor && (await limitVisitor(clientOf(ip)))) return;
      setImmediate(() => {
        mailIfBuyer(email, languages.choose(body.locale, wishes)).catch((error: unknown) =>
          app.log.error(`Mailing an account link: ${messageOf(error)}`),
        );
      });
    },

    /** Nothing for a token that is wrong, or has expired. */
    async open(token: string): Promise<AccountLinkRow | undefined> {
      const link = await store.accountLinks.first({ tokenHash: digest(token) });
      return link && link.expiresAt > Date.now() ? link : undefined;
    },
  };
}

export type AccountLinks = ReturnType<typeof createAccountLinks>;
