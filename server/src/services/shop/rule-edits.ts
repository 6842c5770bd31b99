import { toDecimal } from '../../../../contracts/money';
import {
  discountFields,
  shippingRateFields,
  taxRateFields,
} from '../../../../contracts/price-rules';
import { DISCOUNT, SHIPPING_RATE, TAX_RATE } from '../../content-types/price-rules';
import { isSameName } from '../../domain/price-rules';
import { invalidField, parseInput } from '../../errors';
import type { Store } from '../../store';
import { newId } from '../../store/ids';
import type { Amounts } from '../settings/amounts';
import type { Settings } from '../settings/settings';
import { afterEdit, type Edit } from './catalog-edits';

type Check = (edit: Edit) => Promise<Edit['data']>;

interface Needs {
  store: Store;
  settings: Settings;
  amounts: Amounts;
}

/** By type. Each gives the data to save, or throws a 400 that names the field. */
export function createRuleEdits({ store, settings, amounts }: Needs): ReadonlyMap<string, Check> {
  const ownId = ({ action, documentId }: Edit) => (action === 'update' ? documentId : undefined);

  async function tidy(
    field: string,
    amount: string | number | null,
    currency: string,
    mayBeZero = false,
  ) {
    if (amount === null) return null;
    const providers = (await settings.current()).inUse();
    return toDecimal(
      amounts.read(
        providers,
        { amount, currency, mayBeZero },
        { amount: field, currency: 'currency' },
      ),
    );
  }

  const discount: Check = async (edit) => {
    const { stored, whole } = await afterEdit(store, DISCOUNT, edit);
    // Duplicating from the list asks for no code. The copy is off until someone has seen it.
    const copy = edit.action === 'clone' &&
      edit.data.code === undefined && {
        code: `${String(stored.code).slice(0, 50)}-${newId().slice(-5)}`,
        active: false,
      };
    const fields = parseInput(discountFields, { ...whole, ...copy });
    if (await store.catalog.isTaken(DISCOUNT, 'code', fields.code, ownId(edit)))
      throw invalidField('code', 'There is such a code already.');
    const amountOff = await tidy('amountOff', fields.amountOff, fields.currency ?? '');
    return { ...edit.data, ...copy, ...fields, amountOff, duration: fields.duration ?? 'once' };
  };

  const taxRate: Check = async (edit) => {
    const fields = parseInput(taxRateFields, (await afterEdit(store, TAX_RATE, edit)).whole);
    const isTaken = (await store.priceRules.taxRatesIn(fields.country)).some(
      ({ id, region, category }) =>
        id !== ownId(edit) && region === fields.region && isSameName(category, fields.category),
    );
    if (isTaken)
      throw invalidField('country', 'Another rate has this country, region and category.');
    return { ...edit.data, ...fields };
  };

  const shippingRate: Check = async (edit) => {
    const { whole } = await afterEdit(store, SHIPPING_RATE, edit);
    const { countries, currency, ...fields } = parseInput(shippingRateFields, whole);
    const taken = (await store.priceRules.shippingRates())
      .filter(({ id, money }) => id !== ownId(edit) && money.currency === currency)
      .flatMap((other) => other.countries.filter((each) => countries.includes(each)));
    if (taken.length)
      throw invalidField('countries', `Another rate in ${currency} has ${taken.join(', ')}.`);
    return {
      ...{ ...edit.data, currency, countries: countries.join(', ') },
      amount: await tidy('amount', fields.amount, currency, true),
      freeAbove: await tidy('freeAbove', fields.freeAbove, currency),
    };
  };

  return new Map(
    Object.entries({ [DISCOUNT]: discount, [TAX_RATE]: taxRate, [SHIPPING_RATE]: shippingRate }),
  );
}
