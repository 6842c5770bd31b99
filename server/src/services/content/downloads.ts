import type { Download, EntryRef } from '../../../../contracts/sale';
import type { Addresses } from '../../config/addresses';
import type { Configuration } from '../../config/started';
import { PRODUCT } from '../../content-types/catalog';
import type { Line } from '../../domain/cart';
import { addMonths, boughtIn } from '../../domain/paid-time';
import { isKept, type PaymentRecord } from '../../domain/payment';
import { DAY_MS } from '../../domain/time';
import type { App } from '../../host/app';
import type { Store } from '../../store';
import type { PaidFile } from '../../store/paid-files';
import type { Access } from '../access/access';
import { gone, ticketsFor } from '../runtime/tickets';
import type { Settings } from '../settings/settings';
import type { Locking, Reader, Verdict } from './locking';

/** All that a link says. It is signed, and judged again at each use. */
interface Ticket extends EntryRef {
  file: number;
  until: number;
  isDraft?: boolean;
  /** A payment's id, or whoever has read the entry. */
  by: string | Reader;
}

const sourceOf = ({ entry, product }: Line): EntryRef | undefined =>
  entry ?? (product && { type: PRODUCT, id: product.id });

interface Needs {
  store: Store;
  config: Configuration;
  app: App;
  addresses: Addresses;
  settings: Settings;
  access: Access;
  locking: Locking;
}

/** Links to paid files, which expire. */
export function createDownloads(needs: Needs) {
  const { store, config, app, addresses, settings, access, locking } = needs;
  const tickets = ticketsFor<Ticket>(app, 'download');

  function linkTo(ticket: Omit<Ticket, 'until'>, lifeMs = config.downloadSeconds * 1000) {
    const until = Date.now() + lifeMs;
    return {
      url: addresses.route(`/download/${tickets.write({ ...ticket, until })}`),
      expiresAt: new Date(until).toISOString(),
    };
  }

  async function sourcesOf({
    paidAt,
    state,
    environment,
    cart,
  }: PaymentRecord): Promise<EntryRef[]> {
    const counts = isKept({ paidAt, state }) && environment === (await settings.environment());
    return counts ? (cart?.lines ?? []).flatMap((line) => sourceOf(line) ?? []) : [];
  }

  /** A product that is bought for a time gives its file for that time. A guest's runs from their payment. */
  async function isStillHeld(payment: PaymentRecord, { id }: EntryRef): Promise<boolean> {
    const { userId, subscriptionId, cart, paidAt } = payment;
    const lines = (cart?.lines ?? []).filter((line) => line.product?.id === id);
    const months = lines.map(({ product, quantity }) => (product?.months ?? 0) * quantity);
    const product = lines[0]?.product;
    if (!product || (!subscriptionId && months.includes(0))) return true;
    if (userId) return access.holds(userId, boughtIn(product));
    return (
      +addMonths(
        paidAt ?? new Date(0),
        months.reduce((sum, each) => sum + each),
      ) > Date.now()
    );
  }

  /** By payment. */
  async function ofPayments(
    payments: PaymentRecord[],
    lifeMs?: number,
  ): Promise<Map<string, Download[]>> {
    const bought: (EntryRef & { payment: PaymentRecord })[] = [];
    for (const payment of payments)
      for (const { type, id } of await sourcesOf(payment)) bought.push({ type, id, payment });

    const all = new Map<string, Map<number, Download>>();
    for (const type of new Set(bought.map((each) => each.type))) {
      const ofType = bought.filter((each) => each.type === type);
      const uses = await store.paidFiles.uses(type, [...new Set(ofType.map(({ id }) => id))]);
      const files = await store.paidFiles.find(uses.map(({ fileId }) => fileId));
      for (const { payment, id } of ofType) {
        const own = uses.filter(({ documentId }) => documentId === id);
        if (own.length === 0 || !(await isStillHeld(payment, { type, id }))) continue;
        const by = payment.documentId;
        const list = all.get(by) ?? new Map<number, Download>();
        for (const file of own.flatMap(({ fileId }) => files.filter((each) => each.id === fileId)))
          list.set(file.id, {
            ...{ name: file.name, mime: file.mime },
            ...linkTo({ type, id, file: file.id, by }, lifeMs),
          });
        all.set(by, list);
      }
    }
    return new Map([...all].map(([id, list]) => [id, [...list.values()]]));
  }

  const ofPayment = async (payment: PaymentRecord, lifeMs?: number): Promise<Download[]> =>
    (await ofPayments([payment], lifeMs)).get(payment.documentId) ?? [];

  async function isAllowed({ by, type, id, isDraft }: Ticket): Promise<boolean> {
    if (typeof by === 'string') {
      const payment = await store.payments.find(by);
      const isBought = payment && (await sourcesOf(payment)).some((each) => each.id === id);
      return Boolean(isBought && (await isStillHeld(payment, { type, id })));
    }
    if (by.userId && !(await store.users.exists(by.userId))) return false;
    const row = { documentId: id, publishedAt: !isDraft };
    return (await locking.judge(by, [{ type, row }])).every(({ isOpen }) => isOpen);
  }

  return {
    ofPayments,
    ofPayment,

    /** For someone who names a payment by its id. That id does not expire, so it gives links for a day. */
    async forCaller(payment: PaymentRecord, userId: string | null): Promise<Download[]> {
      const isRecent = Date.now() - +(payment.paidAt ?? 0) < DAY_MS;
      return (payment.userId ? payment.userId === userId : isRecent) ? ofPayment(payment) : [];
    },

    forReader: (file: number, { entry, isDraft }: Verdict, by: Reader) =>
      linkTo({ ...entry, file, by, ...(isDraft && { isDraft }) }),

    /** Throws a 404 for a link that is not one of ours, and a 410 for one that has ended. */
    async open(token: string): Promise<PaidFile> {
      const ticket = tickets.open(token);
      if (!(await isAllowed(ticket))) throw gone('You no longer have access to this file.');
      const uses = await store.paidFiles.uses(ticket.type, [ticket.id], ticket.isDraft);
      const isUsed = uses.some(({ fileId }) => fileId === ticket.file);
      const [file] = isUsed ? await store.paidFiles.find([ticket.file]) : [];
      if (!file) throw gone('This file has been replaced or withdrawn.');
      return file;
    },
  };
}

export type Downloads = ReturnType<typeof createDownloads>;
