import { useCallback } from 'react';
import { useIntl } from 'react-intl';

import { PLUGIN_ID } from '../../../contracts/plugin';
import en from './en.json';

export type TextKey = keyof typeof en;
export type Translate = (key: TextKey, values?: Record<string, string | number>) => string;

/** English under the ids that an app's `config.translations` can override, for any locale. */
export const prefixed = Object.fromEntries(
  Object.entries(en).map(([key, text]) => [`${PLUGIN_ID}.${key}`, text]),
);

export const isTextKey = (key: string): key is TextKey => Object.hasOwn(en, key);

export const label = (key: TextKey) => ({ id: `${PLUGIN_ID}.${key}`, defaultMessage: en[key] });

export function useText(): Translate {
  const { formatMessage } = useIntl();
  return useCallback((key, values) => formatMessage(label(key), values), [formatMessage]);
}
