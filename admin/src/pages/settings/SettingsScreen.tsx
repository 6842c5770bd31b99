import { Button, Dialog } from '@strapi/design-system';
import { Check } from '@strapi/icons';
import { ConfirmDialog, useNotification } from '@strapi/strapi/admin';
import { useState, type FormEvent, type ReactNode } from 'react';

import { PROVIDERS } from '../../../../contracts/plugin';
import type { SettingsView } from '../../../../contracts/settings';
import type { CredentialsWarning } from '../../../../contracts/unreachable';
import { useResource } from '../../api/useResource';
import { useSend } from '../../api/useSend';
import { EnvironmentBadge } from '../../components/Badges';
import { Loaded, Protected, Screen } from '../../components/Screen';
import { UnsavedChanges } from '../../components/UnsavedChanges';
import { useText } from '../../translations';
import { useSettingsForm, type SettingsForm } from './useSettingsForm';

export interface SettingsProps {
  view: SettingsView;
  form: SettingsForm;
  reload(): Promise<void>;
}

interface Props {
  title: string;
  subtitle: string;
  children(props: SettingsProps): ReactNode;
}

function Form({ title, subtitle, children, view, reload }: Props & Omit<SettingsProps, 'form'>) {
  const t = useText();
  const form = useSettingsForm(view);
  const { send, isSending } = useSend();
  const { toggleNotification } = useNotification();
  const [isConfirming, setConfirming] = useState(false);
  const [warnings, setWarnings] = useState<CredentialsWarning[]>([]);
  const goesLive = form.edits.environment === 'live';

  async function save(): Promise<void> {
    const sent = await send<SettingsView>('/settings', form.request(), { method: 'put' });
    if (!sent) return;
    form.setErrors(sent.failure?.fields ?? {});
    if (sent.failure) return toggleNotification({ type: 'danger', message: sent.failure.message });
    await reload();
    form.reset();
    toggleNotification({ type: 'success', message: t('credentials.saved') });
  }

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    const request = form.request();
    const changesKeys = PROVIDERS.some((provider) => provider in request);
    // A request that this refuses is refused on saving too, which names the field.
    const sent = changesKeys
      ? await send<CredentialsWarning[]>('/settings/warnings', request)
      : { data: [] };
    if (!sent) return;
    setWarnings(sent.data ?? []);
    if (goesLive || sent.data?.length) setConfirming(true);
    else await save();
  }

  return (
    <form noValidate onSubmit={(event) => void submit(event)}>
      <Screen
        title={title}
        subtitle={subtitle}
        badge={<EnvironmentBadge environment={view.environment} />}
        actions={
          <Button type="submit" startIcon={<Check />} loading={isSending} disabled={!form.isDirty}>
            {t('action.save')}
          </Button>
        }
      >
        {children({ view, form, reload })}
      </Screen>
      <UnsavedChanges when={form.isDirty} />
      <Dialog.Root open={isConfirming} onOpenChange={setConfirming}>
        <ConfirmDialog
          title={t(goesLive ? 'credentials.goLive' : 'credentials.strands')}
          onConfirm={save}
        >
          {[
            ...(goesLive ? [t('credentials.goLive.text')] : []),
            ...warnings.map(({ provider, count }) =>
              t('credentials.strands.text', { provider: t(`provider.${provider}`), count }),
            ),
          ].join(' ')}
        </ConfirmDialog>
      </Dialog.Root>
    </form>
  );
}

function Loading(props: Props) {
  const resource = useResource<{ data: SettingsView }>('/settings');
  return (
    <Loaded resource={resource}>
      {(view) => <Form {...props} view={view} reload={resource.reload} />}
    </Loaded>
  );
}

/** A page that edits some of the settings. */
export const SettingsScreen = (props: Props) => (
  <Protected by="credentials.manage">
    <Loading {...props} />
  </Protected>
);
