import { lazy, Suspense, type ReactNode } from 'react';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { useText } from '../translations';

const PaymentLinks = lazy(() => import('./PaymentLinks'));

interface PanelProps {
  model: string;
  documentId?: string;
  document?: { updatedAt?: string };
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
