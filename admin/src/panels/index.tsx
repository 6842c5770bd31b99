import { unstable_useContentManagerContext as useEditedType } from '@strapi/strapi/admin';
import { lazy, Suspense, type ReactNode } from 'react';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { SALE_FIELD } from '../../../contracts/sale';
import { useText } from '../translations';

const PaymentLinks = lazy(() => import('./PaymentLinks'));
const CodeUses = lazy(() => import('./CodeUses'));
const EntrySales = lazy(() => import('./EntrySales'));

interface PanelProps {
  model: string;
  documentId?: string;
  document?: { documentId?: string; updatedAt?: string; status?: string };
}

type Panel = { title: string; content: ReactNode } | null;

/** Beside a product in the Content Manager. */
export function LinksPanel({ model, documentId, document }: PanelProps): Panel {
  const t = useText();
  if (model !== `plugin::${PLUGIN_ID}.product` || !documentId || !document) return null;
  return {
    title: t('links.title'),
    content: (
      <Suspense>
        <PaymentLinks productId={documentId} version={document.updatedAt ?? ''} />
      </Suspense>
    ),
  };
}

/** Beside a discount code. */
export function UsesPanel({ model, document }: PanelProps): Panel {
  const t = useText();
  if (model !== `plugin::${PLUGIN_ID}.discount` || !document?.documentId) return null;
  return {
    title: t('uses.title'),
    content: (
      <Suspense>
        <CodeUses id={document.documentId} />
      </Suspense>
    ),
  };
}

/** Beside an entry that has a Sale field. */
export function SalesPanel({ model, document }: PanelProps): Panel {
  const t = useText();
  const attributes = Object.values(useEditedType().contentType?.attributes ?? {});
  const hasSale = attributes.some(
    (each) => 'customField' in each && each.customField === SALE_FIELD,
  );
  if (!hasSale || !document?.documentId) return null;
  const version = `${document.updatedAt}-${document.status}`;
  return {
    title: t('sale.panel'),
    content: (
      <Suspense>
        <EntrySales type={model} id={document.documentId} version={version} />
      </Suspense>
    ),
  };
}
