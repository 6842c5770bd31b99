import { Menu } from '@strapi/design-system';
import { Download } from '@strapi/icons';
import { useAuth, useFetchClient, useNotification } from '@strapi/strapi/admin';
import { Fragment, useRef, useState } from 'react';

import { PLUGIN_ID } from '../../../../contracts/plugin';
import { useText } from '../../translations';

const { backendURL } = (window as unknown as { strapi: { backendURL: string } }).strapi;

// Excel splits at semicolons wherever decimals are written with a comma.
const separator = (1.5).toLocaleString().includes(',') ? 'semicolon' : 'comma';

const FILES = ['payments', 'refunds'] as const;
const DATED_BY = ['money', 'started'] as const;

function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Downloads what the list's filters choose. */
export function Export({ query }: { query: URLSearchParams }) {
  const t = useText();
  const client = useFetchClient();
  const token = useRef<string | null>();
  token.current = useAuth('PayNowExport', (state) => state.token);
  const { toggleNotification } = useNotification();
  const [isBusy, setBusy] = useState(false);

  async function download(
    what: (typeof FILES)[number] | 'tax',
    dateBy: (typeof DATED_BY)[number],
  ): Promise<void> {
    setBusy(true);
    try {
      // Strapi's client reads only JSON in older releases, but a call with it renews the session.
      await client.get('/admin/users/me');
      const response = await fetch(
        `${backendURL}/${PLUGIN_ID}/exports/${what}?${query}&dateBy=${dateBy}&separator=${separator}`,
        {
          headers: { Authorization: `Bearer ${token.current}` },
        },
      );
      if (!response.ok) throw new Error(response.statusText);
      save(await response.blob(), `${what}-${new Date().toISOString().slice(0, 10)}.csv`);
    } catch {
      toggleNotification({ type: 'danger', message: t('export.failed') });
    } finally {
      setBusy(false);
    }
  }

  return (
    <Menu.Root>
      <Menu.Trigger variant="tertiary" startIcon={<Download />} loading={isBusy}>
        {t('export.title')}
      </Menu.Trigger>
      <Menu.Content maxHeight="none" popoverPlacement="bottom-end">
        {DATED_BY.map((dateBy) => (
          <Fragment key={dateBy}>
            <Menu.Label>{t(`export.${dateBy}`)}</Menu.Label>
            {FILES.map((what) => (
              <Menu.Item key={what} onSelect={() => void download(what, dateBy)}>
                {t(`export.${dateBy}.${what}`)}
              </Menu.Item>
            ))}
            {dateBy === 'money' && (
              <Menu.Item onSelect={() => void download('tax', dateBy)}>
                {t('export.money.tax')}
              </Menu.Item>
            )}
          </Fragment>
        ))}
      </Menu.Content>
    </Menu.Root>
  );
}
