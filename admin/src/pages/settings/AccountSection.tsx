import { Badge, Button, Flex } from '@strapi/design-system';
import { useState } from 'react';

import {
  isSecret,
  KEY_FIELDS,
  KEY_ROLES,
  keyName,
  shownAs,
  type ConnectionTest,
} from '../../../../contracts/settings';
import { useSend } from '../../api/useSend';
import { Fields } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import { KeyField, type AccountProps } from './KeyField';

export function AccountSection(props: AccountProps) {
  const { provider, environment, view, form } = props;
  const t = useText();
  const { send, isSending } = useSend();
  const [test, setTest] = useState<ConnectionTest & { of: string }>();
  const account = view[provider][environment];
  const fields = KEY_FIELDS[provider];
  const typed = (role: 'publicKey' | 'secret') =>
    form.edits[keyName(provider, environment, role)] ?? '';
  const tried = {
    provider,
    environment,
    [fields.publicKey]: typed('publicKey'),
    [fields.secret]: typed('secret'),
  };
  const removable = KEY_ROLES.filter((role) => account[shownAs(provider, role)])
    .map((role) => keyName(provider, environment, role))
    .filter((name) => isSecret(name) && !view.locked[name]);
  const isRemoving = removable.some((name) => form.edits[name] === null);

  async function testConnection(): Promise<void> {
    setTest(undefined);
    const sent = await send<ConnectionTest>('/settings/test', tried);
    if (!sent) return;
    const result = sent.data ?? { ok: false, message: sent.failure.message };
    setTest({ ...result, of: JSON.stringify(tried) });
  }

  return (
    <Section
      title={t(`credentials.${provider}.${environment}`)}
      hint={t(`credentials.${provider}.${environment}.hint`)}
      badge={
        view.environment === environment &&
        !account.problem && (
          <Badge backgroundColor="primary100" textColor="neutral800" borderColor="primary200">
            {t('credentials.inUse')}
          </Badge>
        )
      }
    >
      {account.problem === 'encryptionKeyChanged' && (
        <Notice tone="danger">{t('problem.encryptionKeyChanged', { environment })}</Notice>
      )}
      <Fields>
        <KeyField {...props} role="publicKey" />
        <KeyField {...props} role="secret" />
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
        {removable.length > 0 && (
          <Button
            type="button"
            variant={isRemoving ? 'tertiary' : 'danger-light'}
            onClick={() =>
              removable.forEach((name) => form.edit(name, isRemoving ? undefined : null))
            }
          >
            {t(isRemoving ? 'credentials.keepSecret' : 'credentials.removeSecret')}
          </Button>
        )}
      </Flex>
      {test?.of === JSON.stringify(tried) && (
        <Notice tone={test.ok ? 'success' : 'danger'}>
          {test.ok
            ? t('credentials.test.ok', { environment, provider: t(`provider.${provider}`) })
            : test.message}
        </Notice>
      )}
    </Section>
  );
}
