import type { StrapiApp } from '@strapi/strapi/admin';

import { ADMIN_PAGES, PLUGIN_ID } from '../../contracts/plugin';
import { PluginIcon } from './components/PluginIcon';
import { LinksPanel, SalesPanel, UsesPanel } from './panels';
import { needs } from './permissions';
import { SECTIONS } from './sections';
import { label, prefixed } from './translations';

export default {
  register(app: StrapiApp): void {
    app.registerPlugin({ id: PLUGIN_ID, name: 'Pay Now' });

    app.addMenuLink({
      to: `plugins/${PLUGIN_ID}`,
      icon: PluginIcon,
      intlLabel: label('payments.title'),
      permissions: SECTIONS.flatMap(({ permission }) => needs(permission)),
      Component: () => import('./pages/App'),
    });

    app.customFields.register({
      name: 'sale',
      pluginId: PLUGIN_ID,
      type: 'json',
      icon: PluginIcon,
      intlLabel: label('sale.title'),
      intlDescription: label('sale.description'),
      components: { Input: () => import('./fields/SaleInput') as never },
      options: {
        base: [
          {
            sectionTitle: null,
            items: [
              {
                // Strapi's type lists only its own names, though it takes any under `options`.
                name: 'options.locks' as never,
                type: 'text',
                intlLabel: label('sale.option'),
                description: label('sale.option.hint'),
              },
            ],
          },
        ],
      },
    });

    app.widgets.register({
      id: 'revenue',
      pluginId: PLUGIN_ID,
      icon: PluginIcon,
      title: label('plugin.name'),
      link: { label: label('overview.open'), href: ADMIN_PAGES.overview },
      permissions: needs('overview.read'),
      component: async () => (await import('./pages/overview/HomeWidget')).HomeWidget,
    });

    app.addSettingsLink({ id: PLUGIN_ID, intlLabel: label('plugin.name') }, [
      {
        id: `${PLUGIN_ID}-pay`,
        to: `${PLUGIN_ID}/pay`,
        intlLabel: label('pay.title'),
        permissions: needs('payments.create'),
        Component: () => import('./pages/pay-now/PayNowPage'),
      },
      {
        id: `${PLUGIN_ID}-credentials`,
        to: `${PLUGIN_ID}/credentials`,
        intlLabel: label('credentials.title'),
        permissions: needs('credentials.manage'),
        Component: () => import('./pages/settings/CredentialsPage'),
      },
      {
        id: `${PLUGIN_ID}-shop`,
        to: `${PLUGIN_ID}/shop`,
        intlLabel: label('shop.title'),
        permissions: needs('credentials.manage'),
        Component: () => import('./pages/settings/ShopPage'),
      },
    ]);
  },

  bootstrap(app: Pick<StrapiApp, 'getPlugin'>): void {
    const manager = app.getPlugin('content-manager')?.apis as
      { addEditViewSidePanel(panels: unknown[]): void } | undefined;
    manager?.addEditViewSidePanel([LinksPanel, SalesPanel, UsesPanel]);
  },

  registerTrads({ locales }: { locales: string[] }) {
    return Promise.resolve(locales.map((locale) => ({ locale, data: prefixed })));
  },
};
