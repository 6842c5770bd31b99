import { useIntl } from 'react-intl';

import { isTextKey, useText } from './translations';

export function useFormat() {
  const { formatNumber, formatDate } = useIntl();
  const t = useText();
  return {
    /** Amounts have at most 15 digits, which a number shows exactly. */
    money(amount: string, currency: string): string {
      const digits = amount.split('.')[1]?.length ?? 0;
      const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
      return `${formatNumber(Number(amount), options)} ${currency}`;
    },

    time: (iso: string): string => formatDate(iso, { dateStyle: 'medium', timeStyle: 'medium' }),

    /** A time's day here, or a plain `YYYY-MM-DD` day as it is. */
    day: (iso: string): string =>
      formatDate(iso, { dateStyle: 'medium', timeZone: iso.length === 10 ? 'UTC' : undefined }),

    /** A provider's code in words, where we know it. */
    reason(code: string): string {
      const key = `reason.${code}`;
      return isTextKey(key) ? t(key) : t('reason.other', { code });
    },
  };
}
