import { useRef, useState } from 'react';

import { nest } from '../../nest';

const REMEMBERED = 'pay-now.invoicer';

type Values = Record<string, string>;

/** The invoicer and the currency seldom change, so this browser remembers the last ones. */
function remembered(): Values {
  try {
    return { currency: 'USD', ...(JSON.parse(localStorage.getItem(REMEMBERED) ?? '{}') as Values) };
  } catch {
    return { currency: 'USD' };
  }
}

/** Values by dotted path. An item keeps its number when another is removed. */
export function useInvoiceForm() {
  const [initial] = useState(remembered);
  const [values, setValues] = useState(initial);
  const [errors, setErrors] = useState<Values>({});
  const [items, setItems] = useState([0]);
  const nextItem = useRef(1);

  return {
    items,
    isDirty: values !== initial,
    addItem: () => setItems([...items, nextItem.current++]),
    removeItem: (item: number) => setItems(items.filter((other) => other !== item)),

    field: (name: string) => ({
      name,
      value: values[name] ?? '',
      error: errors[name] || undefined,
      onChange(value: string) {
        setValues((earlier) => ({ ...earlier, [name]: value }));
        setErrors((earlier) => ({ ...earlier, [name]: '' }));
      },
    }),

    request() {
      const filled = Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim()));
      const { items: byNumber = {}, ...rest } = nest(filled) as { items?: Record<number, object> };
      return { recipient: {}, ...rest, items: items.map((item) => byNumber[item] ?? {}) };
    },

    /** The server counts items by their place in the list. */
    showErrors(fields: Values) {
      const renumber = (path: string) =>
        path.replace(/^items\.(\d+)/, (_, place: string) => `items.${items[Number(place)]}`);
      setErrors(
        Object.fromEntries(
          Object.entries(fields).map(([path, message]) => [renumber(path), message]),
        ),
      );
    },

    remember() {
      const kept = Object.entries(values).filter(([name]) =>
        /^(invoicer\.|currency$|terms$)/.test(name),
      );
      localStorage.setItem(REMEMBERED, JSON.stringify(Object.fromEntries(kept)));
    },
  };
}

export type InvoiceForm = ReturnType<typeof useInvoiceForm>;
