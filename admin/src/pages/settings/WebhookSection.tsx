import { Flex, Typography } from '@strapi/design-system';

import { ENVIRONMENTS, type ProviderId } from '../../../../contracts/plugin';
import type { WebhookRegistration } from '../../../../contracts/webhooks';
import { ActionButton } from '../../components/ActionButton';
import { CopyInput } from '../../components/CopyInput';
import { Fields, Labelled } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import { KeyField } from './KeyField';
import type { SettingsProps } from './SettingsScreen';

export function WebhookSection(props: SettingsProps & { provider: ProviderId }) {
  const { provider, view, form, reload } = props;
  const t = useText();
  const { url, problem } = view.webhookAddresses[provider];
  const named = { provider: t(`provider.${provider}`) };
  return (
    <Section title={t('webhookSetup.title', named)} hint={t('webhookSetup.hint', named)}>
      <Fields>
        <Labelled col={12} name={`${provider}.webhookAddress`} label={t('webhookSetup.address')}>
          <CopyInput value={url} label={t('webhookSetup.address')} />
        </Labelled>
        {ENVIRONMENTS.map((environment) => (
          <KeyField
            key={environment}
            {...props}
            environment={environment}
            role="webhookKey"
            suffix={` (${t(`environment.${environment}`)})`}
          />
        ))}
      </Fields>
      {problem && (
        <Notice tone="warning">
          {t(`webhookSetup.${problem}`, named)} {t('webhookSetup.advice')}
        </Notice>
      )}
      <Flex gap={2} wrap="wrap">
        {ENVIRONMENTS.map((environment) => (
          <ActionButton<WebhookRegistration>
            key={environment}
            path="/settings/webhook"
            body={{ provider, environment }}
            disabled={!!problem || !!view[provider][environment].problem || form.isDirty}
            onDone={reload}
            describe={({ created }) => t(created ? 'webhookSetup.created' : 'webhookSetup.updated')}
          >
            {t('webhookSetup.register', { environment })}
          </ActionButton>
        ))}
        {form.isDirty && (
          <Typography variant="pi" textColor="neutral600">
            {t('webhookSetup.saveFirst')}
          </Typography>
        )}
      </Flex>
    </Section>
  );
}
