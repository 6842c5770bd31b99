import { Button } from '@strapi/design-system';
import { BackButton, useNotification } from '@strapi/strapi/admin';
import { useState, type FormEvent } from 'react';
import { Navigate } from 'react-router-dom';

import type { Invoice } from '../../../../contracts/invoices';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { useKeyedSend } from '../../api/useSend';
import { Protected, Screen } from '../../components/Screen';
import { UnsavedChanges } from '../../components/UnsavedChanges';
import { useText } from '../../translations';
import { ItemsSection, PartySection, TermsSection } from './FormSections';
import { useInvoiceForm } from './useInvoiceForm';

export function NewInvoicePage() {
  const t = useText();
  const form = useInvoiceForm();
  const { send, isSending } = useKeyedSend();
  const { toggleNotification } = useNotification();
  const [madeId, setMadeId] = useState<string>();
  if (madeId) return <Navigate replace to={`${ADMIN_PAGES.invoices}/${madeId}`} />;

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    const sent = await send<Invoice>('/invoices', form.request());
    if (sent?.data) {
      form.remember();
      setMadeId(sent.data.id);
    } else if (sent) {
      const { fields, message } = sent.failure;
      form.showErrors(fields);
      toggleNotification({
        type: 'danger',
        message: Object.keys(fields).length ? t('error.fields') : message,
      });
    }
  }

  return (
    <Protected by="invoices.create">
      <form noValidate onSubmit={(event) => void submit(event)}>
        <Screen
          title={t('invoices.new')}
          subtitle={t('invoices.new.subtitle')}
          back={<BackButton fallback={ADMIN_PAGES.invoices} />}
          actions={
            <Button type="submit" loading={isSending}>
              {t('invoices.saveDraft')}
            </Button>
          }
        >
          <PartySection form={form} party="recipient" />
          <ItemsSection form={form} />
          <TermsSection form={form} />
          <PartySection form={form} party="shipTo" />
          <PartySection form={form} party="invoicer" />
        </Screen>
        <UnsavedChanges when={form.isDirty} />
      </form>
    </Protected>
  );
}
