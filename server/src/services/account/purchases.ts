import type { Claimed } from '../../../../contracts/customers';
import type { Purchase } from '../../../../contracts/payments';
import type { Paged } from '../../../../contracts/plugin';
import { claimRequest, pageRequest } from '../../../../contracts/requests';
import { toPurchase } from '../../domain/present';
import { conflict, invalidField, parseInput } from '../../errors';
import type { Store } from '../../store';
import type { Access } from '../access/access';
import type { Downloads } from '../content/downloads';
import type { Documents } from '../payments/documents';
import type { Ledger, PaymentCheck } from '../payments/ledger';
import type { Settings } from '../settings/settings';
import { TOKEN, type AccountLinks } from './account-links';

type Listing = Parameters<Store['buyers']['purchases']>;

interface Needs {
  store: Store;
  settings: Settings;
  ledger: Ledger;
  access: Access;
  documents: Documents;
  downloads: Downloads;
  accountLinks: AccountLinks;
}

/** What a person has bought, and what a user bought before they had logged in. */
export function createPurchases({
  store,
  settings,
  ledger,
  access,
  documents,
  downloads,
  accountLinks,
}: Needs) {
  async function page(person: Listing[0], paging: Listing[2]): Promise<Paged<Purchase>> {
    const { data, meta } = await store.buyers.purchases(
      person,
      await settings.environment(),
      paging,
    );
    const files = await downloads.ofPayments(data);
    const issued = await documents.linksOf(data.map(({ documentId }) => documentId));
    const shown = data.map((each) =>
      toPurchase(each, files.get(each.documentId) ?? [], issued(each.documentId)),
    );
    return { data: shown, meta };
  }

  return {
    page,
    of: (userId: string, query: unknown) => page({ userId }, parseInput(pageRequest, query)),

    /** Only the mailed token counts. Anyone can register with any address. */
    async claim(userId: string, body: unknown): Promise<Claimed> {
      const { token } = parseInput(claimRequest, body);
      // People paste a whole link too, with what stood round it.
      const link = await accountLinks.open(TOKEN.exec(token)?.[0] ?? token);
      if (!link)
        throw invalidField('token', 'This link is wrong, or has expired. Ask for a new one.');
      if (!(await store.accountLinks.bind(link, userId)))
        throw conflict('This link has been used by another account.');

      let claimed = 0;
      async function take({ edit }: PaymentCheck) {
        const changes = { userId, claimedAt: new Date() };
        const row = await edit({ changes, note: { action: 'claimed' }, event: 'payment.claimed' });
        claimed += 1;
        return row;
      }
      for (const payment of await store.buyers.unclaimed(
        link.address,
        await settings.environment(),
      ))
        await ledger.holdAnywhere(payment, { source: 'checkout' }, take, (row) => !row.userId);
      return { ...(await access.of(userId)), claimed };
    },
  };
}

export type Purchases = ReturnType<typeof createPurchases>;
