import { Badge, Button, Flex } from '@strapi/design-system';
import { useState } from 'react';

import type { Environment } from '../../../../contracts/plugin';
import type { ConnectionTest, SettingsView } from '../../../../contracts/settings';
import { useSend } from '../../api/useSend';
import { Fields, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import type { SettingsForm } from './useSettingsForm';

interface Props {
  environment: Environment;
  view: SettingsView;
  form: SettingsForm;
}

export function AccountSection({ environment, view, form }: Props) {
  const t = useText();
  const { send, isSending } = useSend();
  const [test, setTest] = useState<ConnectionTest & { of: string }>();
  const account = view.paypal[environment];
  const secretName = `paypal.${environment}.clientSecret` as const;
  const isRemoving = form.edits[secretName] === null;
  const secretHint = isRemoving ? 'removing' : account.hasClientSecret ? 'saved' : 'none';
  const id = form.field(`paypal.${environment}.clientId`, account.clientId);
  const secret = form.field(secretName, null, t(`setting.clientSecret.${secretHint}`));
  const tried = { environment, clientId: id.value, clientSecret: secret.value };

  async function testConnection(): Promise<void> {
    setTest(undefined);
    const sent = await send<ConnectionTest>('/settings/test', tried);
    if (!sent) return;
    const result = sent.data ?? { ok: false, message: sent.failure.message };
    setTest({ ...result, of: JSON.stringify(tried) });
  }

  return (
    <Section
      title={t(`credentials.${environment}`)}
      hint={t(`credentials.${environment}.hint`)}
      badge={view.environment === environment && <Badge active>{t('credentials.inUse')}</Badge>}
    >
      {account.problem === 'encryptionKeyChanged' && (
        <Notice tone="danger">{t('problem.encryptionKeyChanged', { environment })}</Notice>
      )}
      <Fields>
        <TextField {...id} label={t('setting.clientId')} input={{ spellCheck: false }} />
        <TextField
          {...secret}
          label={t('setting.clientSecret')}
          input={{
            type: 'password',
            autoComplete: 'new-password',
            placeholder: secretHint === 'saved' ? '••••••••••••' : undefined,
          }}
        />
      </Fields>
      <Flex gap={2}>
        <Button
          type="button"
          variant="secondary"
          loading={isSending}
          onClick={() => void testConnection()}
        >
          {t('credentials.test')}
        </Button>
        {account.hasClientSecret && !secret.disabled && (
          <Button
            type="button"
            variant={isRemoving ? 'tertiary' : 'danger-light'}
            onClick={() => form.edit(secretName, isRemoving ? undefined : null)}
          >
            {t(isRemoving ? 'credentials.keepSecret' : 'credentials.removeSecret')}
          </Button>
        )}
      </Flex>
      {test?.of === JSON.stringify(tried) && (
        <Notice tone={test.ok ? 'success' : 'danger'}>
          {test.ok ? t('credentials.test.ok', { environment }) : test.message}
        </Notice>
      )}
    </Section>
  );
}
