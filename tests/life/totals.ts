// Rules 1 and 4, for codes and tax.
import type { Books } from './books';
import { TAXES, type Code } from './catalog';
import type { Diary } from './diary';
import type { Case, Fault } from './rules';

/** How many of a user's checkouts were paid, and subscriptions began, with this code. */
export const usesOf = ({ quoted }: Diary, books: Books, code: Code): number =>
  Object.keys(quoted).filter(
    (id) =>
      quoted[id].code === code &&
      (books.chargesOf(id).length || books.subscription(id)?.activatedAt),
  ).length;

/** A first charge is what the price, the code and the tax make it, and every charge has its country's tax. */
export function* totals({ diary, books, view }: Case): Generator<Fault> {
  const rate = TAXES[diary.country];
  for (const { id } of [...diary.checkouts, ...diary.subscriptions]) {
    const [[first], owed] = [books.chargesOf(id).toSorted((a, b) => a.at - b.at), diary.quoted[id]];
    // A first period that was never paid has had the code's one charge.
    const isFirst = !books.subscription(id) || !diary.hasHadFailures;
    if (first && isFirst && owed?.minor !== undefined && first.minor !== owed.minor)
      yield {
        rule: 1,
        what: 'a first charge is not its total',
        detail: `${first.minor}, and not ${owed.minor}`,
      };
    for (const { document_id, amount_minor: gross } of view.paymentsOf(id))
      for (const { country, taxMinor } of view.taxOf(document_id))
        if (country !== diary.country || Math.abs(taxMinor - (gross * rate) / (1000 + rate)) > 1)
          yield {
            rule: 1,
            what: 'a charge has the wrong tax',
            detail: `${taxMinor} of ${gross} in ${country}`,
          };
  }
  if (usesOf(diary, books, 'WELCOME') > 1) yield { rule: 4, what: 'a customer used a code twice' };
}
