import { pageRequest } from '../../../../contracts/requests';
import type { Addresses } from '../../config/addresses';
import { needsUser } from '../../domain/paid-time';
import { KEPT_STATES } from '../../domain/payment';
import { toPayment } from '../../domain/present';
import { notFound } from '../../errors';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import { accountPage, addressOf, type AccountAction, type Outcome } from '../../views/account-page';
import { askForLinkPage, type Asking } from '../../views/ask-for-link-page';
import { messagePage, type Page } from '../../views/page';
import { receiptPage } from '../../views/receipt-page';
import type { Access } from '../access/access';
import type { Languages } from '../settings/languages';
import type { Settings } from '../settings/settings';
import type { Owners } from '../subscriptions/owners';
import { accountUrlIfOpen } from '../settings/account-address';
import type { AccountLinks } from './account-links';
import type { Purchases } from './purchases';

const PAGE_SIZE = 20;
const NO_WAYS = { returnUrl: null, cancelUrl: null };

interface Needs {
  store: Store;
  addresses: Addresses;
  settings: Settings;
  languages: Languages;
  access: Access;
  owners: Owners;
  purchases: Purchases;
  accountLinks: AccountLinks;
}

/** The hosted account page, for sites with no front end of their own. Only `act` changes anything. */
export function createAccountPages(needs: Needs) {
  const { store, addresses, settings, languages, access, owners, purchases, accountLinks } = needs;

  /** Nothing when the token opens no account. */
  async function open(token: string, language: string | null) {
    const link = await accountLinks.open(token);
    if (!link) return undefined;
    const [{ address }, url] = [link, addresses.account(token)];
    const person = { address, userId: await store.users.idOf(address) };
    const { userId } = person;
    const [{ environment, frontendUrl }, frame] = [
      await settings.current(),
      await languages.frame(language),
    ];

    return {
      async page(query: unknown, outcome?: Outcome): Promise<Page> {
        const page = pageRequest.safeParse(query).data?.page ?? 1;
        const paging = { page, pageSize: PAGE_SIZE };

        const me = userId ? await access.of(userId) : { access: [], subscriptions: [] };
        const products = await store.catalog.productsBySlug(
          me.access.map(({ product }) => product),
        );
        const unclaimed = (await store.buyers.unclaimed(address, environment)).filter(
          (payment) => needsUser(payment) && KEPT_STATES.includes(payment.state),
        );
        return accountPage({
          ...{ ...frame, language, address, url, outcome, subscriptions: me.subscriptions },
          purchases: await purchases.page(person, paging),
          access: me.access.map(({ product, until }) => ({
            name: products.find(({ slug }) => slug === product)?.name ?? product,
            until,
          })),
          claim: { names: unclaimed.map(({ description }) => description), token, frontendUrl },
        });
      },

      async receipt(id: string): Promise<Page | undefined> {
        const payment = isId(id) && (await store.buyers.purchase(person, environment, id));
        return payment
          ? receiptPage(toPayment(payment), frame, addressOf(url, '', language))
          : undefined;
      },

      /** Gives the address to send the buyer on to. */
      async act(id: string, action: AccountAction): Promise<string> {
        if (!userId) throw notFound('There is no subscription with this id.');
        if (action === 'portal') return owners.portal(id, userId, addressOf(url, '', language));
        const { approvalUrl } = await (action === 'cancel'
          ? owners.cancel(id, userId)
          : owners.reactivate(id, userId, NO_WAYS));
        return approvalUrl ?? addressOf(url, '', language, { changed: id });
      },
    };
  }

  const addressIfOpen = (): Promise<string | null> => accountUrlIfOpen(store, addresses);

  return {
    open,
    addressIfOpen,

    async askForLink(asking: Asking, language: string | null): Promise<Page> {
      const frame = await languages.frame(language);
      // The form would lead to a refusal.
      if (asking.step === 'expired' && !(await addressIfOpen()))
        return messagePage(frame, 'ask.expired', frame.words.say('ask.expired.contact'));
      return askForLinkPage({
        ...asking,
        ...frame,
        action: `${addresses.account()}/link`,
        language,
      });
    },
  };
}
