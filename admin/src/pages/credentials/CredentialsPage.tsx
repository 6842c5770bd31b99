import { Button, Dialog } from '@strapi/design-system';
import { Check } from '@strapi/icons';
import { ConfirmDialog, useNotification } from '@strapi/strapi/admin';
import { useState, type FormEvent } from 'react';

import { ENVIRONMENTS } from '../../../../contracts/plugin';
import type { SettingsView } from '../../../../contracts/settings';
import { useResource } from '../../api/useResource';
import { useSend } from '../../api/useSend';
import { EnvironmentBadge } from '../../components/Badges';
import { Notice } from '../../components/Notice';
import { Loaded, Protected, Screen } from '../../components/Screen';
import { UnsavedChanges } from '../../components/UnsavedChanges';
import { useText } from '../../translations';
import { AccountSection } from './AccountSection';
import { ChangeHistory } from './ChangeHistory';
import { GeneralSection } from './GeneralSection';
import { useSettingsForm } from './useSettingsForm';
import { WebhookSection } from './WebhookSection';

function CredentialsForm({ view, reload }: { view: SettingsView; reload(): Promise<void> }) {
  const t = useText();
  const form = useSettingsForm(view);
  const { send, isSending } = useSend();
  const { toggleNotification } = useNotification();
  const [isConfirming, setConfirming] = useState(false);

  async function save(): Promise<void> {
    const sent = await send<SettingsView>('/settings', form.request(), { method: 'put' });
    if (!sent) return;
    form.setErrors(sent.failure?.fields ?? {});
    if (sent.failure) return toggleNotification({ type: 'danger', message: sent.failure.message });
    await reload();
    form.reset();
    toggleNotification({ type: 'success', message: t('credentials.saved') });
  }

  function submit(event: FormEvent): void {
    event.preventDefault();
    if (form.edits.environment === 'live') setConfirming(true);
    else void save();
  }

  return (
    <form noValidate onSubmit={submit}>
      <Screen
        title={t('credentials.title')}
        subtitle={t('credentials.subtitle')}
        badge={<EnvironmentBadge environment={view.environment} />}
        actions={
          <Button type="submit" startIcon={<Check />} loading={isSending} disabled={!form.isDirty}>
            {t('action.save')}
          </Button>
        }
      >
        {!view.canEncrypt && <Notice tone="danger">{t('problem.encryptionKeyMissing')}</Notice>}
        <GeneralSection view={view} form={form} />
        {ENVIRONMENTS.map((environment) => (
          <AccountSection key={environment} environment={environment} view={view} form={form} />
        ))}
        <WebhookSection view={view} form={form} reload={reload} />
        <ChangeHistory entries={view.history} />
      </Screen>
      <UnsavedChanges when={form.isDirty} />
      <Dialog.Root open={isConfirming} onOpenChange={setConfirming}>
        <ConfirmDialog title={t('credentials.goLive')} onConfirm={save}>
          {t('credentials.goLive.text')}
        </ConfirmDialog>
      </Dialog.Root>
    </form>
  );
}

function Credentials() {
  const resource = useResource<{ data: SettingsView }>('/settings');
  return (
    <Loaded resource={resource}>
      {(view) => <CredentialsForm view={view} reload={resource.reload} />}
    </Loaded>
  );
}

export default function CredentialsPage() {
  return (
    <Protected by="credentials.manage">
      <Credentials />
    </Protected>
  );
}
