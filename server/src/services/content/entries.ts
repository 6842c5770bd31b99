import { saleFields } from '../../../../contracts/catalog';
import { fromDecimal, toDecimal, type Money } from '../../../../contracts/money';
import type { EntryRef, EntrySales, Sale, SaleOptions } from '../../../../contracts/sale';
import type { Addresses } from '../../config/addresses';
import type { Line } from '../../domain/cart';
import { compete, differ, mainOf, readSale } from '../../domain/entry';
import { toOutline } from '../../domain/present';
import { shorten } from '../../domain/text';
import { invalidField, notFound } from '../../errors';
import type { Store } from '../../store';
import { isId } from '../../store/ids';
import type { Amounts } from '../settings/amounts';
import type { Settings } from '../settings/settings';

const LATEST_SHOWN = 5;
const MAX_NAME_LENGTH = 500;

export interface EntryOffer {
  money: Money;
  line: Line & Required<Pick<Line, 'entry'>>;
}

/** Whether the buyer's role or token may read a content type. */
export type MayRead = (type: string) => Promise<boolean>;

interface Needs {
  store: Store;
  addresses: Addresses;
  settings: Settings;
  amounts: Amounts;
}

/** The site's own entries as goods. */
export function createEntries({ store, addresses, settings, amounts }: Needs) {
  async function versionsOf({ type, id }: EntryRef) {
    const all = (isId(id) && (await store.entries.versions(type, [id])).get(id)) || [];
    return {
      all,
      main: mainOf(all, compete(all) ? await store.entries.defaultLocale() : undefined),
    };
  }

  /** Nothing unless it is published with a price. */
  async function offer({ type, id }: EntryRef, mayRead?: MayRead): Promise<EntryOffer | undefined> {
    const { schemas, locks } = store.entries.content();
    const lock = locks.get(type);
    if (!lock?.field || (mayRead && !(await mayRead(type)))) return undefined;
    const { main } = await versionsOf({ type, id });
    const { amount, currency, needsShipping = false, taxCategory } = readSale(main?.sale) ?? {};
    const money =
      amount && currency && /^[A-Z]{3}$/.test(currency) && fromDecimal(amount, currency);
    if (!money || money.minor <= 0) return undefined;
    const title = shorten(main?.title, MAX_NAME_LENGTH);
    return {
      money,
      line: {
        name: title || (schemas.get(type)?.info.displayName ?? type),
        ...{ quantity: 1, unitMinor: money.minor, sku: null, needsShipping },
        ...(taxCategory && { taxCategory }),
        entry: { type, id, isLocked: lock.locked.length > 0 },
      },
    };
  }

  return {
    offer,

    /** The value to store in the Sale field `name`. Throws a 400 that names what is wrong. */
    async tidy(name: string, given: unknown): Promise<Sale | null> {
      if (given === null || given === '') return null;
      const read = saleFields.safeParse(typeof given === 'string' ? jsonIn(given) : given);
      if (!read.success) {
        const [{ path = [], message = '' } = {}] = read.error.issues;
        throw invalidField([name, ...path].join('.'), message);
      }
      const current = await settings.current();
      const { amount } = read.data;
      const currency = read.data.currency ?? current.defaultCurrency;
      const fields = { amount: `${name}.amount`, currency: `${name}.currency` };
      const money = amount !== null && amounts.read(current.inUse(), { amount, currency }, fields);
      return readSale({ ...read.data, amount: money ? toDecimal(money) : null, currency });
    },

    async options(): Promise<SaleOptions> {
      const current = await settings.current();
      return {
        defaultCurrency: current.defaultCurrency,
        currencies: amounts.currenciesOf(current.inUse()),
        tiers: await store.grants.tiers(),
      };
    },

    async sales(entry: EntryRef, showsPayments: boolean): Promise<EntrySales> {
      const lock = store.entries.content().locks.get(entry.type);
      if (!lock?.field) throw notFound('This content type has no Sale field.');
      const [{ money } = {}, environment] = [await offer(entry), await settings.environment()];
      const { all, main } = await versionsOf(entry);
      const isLinkOpen = (await store.users.actionsOf('public')).has('pay');
      const paymentsOf = async () => ({
        sold: await store.entrySales.sold(entry, environment),
        latest: (await store.entrySales.latest(entry, environment, LATEST_SHOWN)).map(toOutline),
      });
      return {
        locks: lock.locked,
        problem: lock.problem,
        rulingLocale: (differ(all) && main?.locale) || null,
        offer: money
          ? { url: addresses.entryLink(entry), amount: toDecimal(money), currency: money.currency }
          : null,
        closed: !isLinkOpen ? 'link' : (await store.users.publicReads(entry.type)) ? null : 'type',
        sales: showsPayments ? await paymentsOf() : null,
      };
    },
  };
}

/** A form sends a JSON field as text. */
function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return text;
  }
}

export type Entries = ReturnType<typeof createEntries>;
