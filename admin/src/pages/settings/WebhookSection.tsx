import { Flex, Typography } from '@strapi/design-system';

import { ENVIRONMENTS } from '../../../../contracts/plugin';
import type { WebhookRegistration } from '../../../../contracts/webhooks';
import { ActionButton } from '../../components/ActionButton';
import { CopyInput } from '../../components/CopyInput';
import { Fields, Labelled, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import type { SettingsProps } from './SettingsScreen';

export function WebhookSection({ view, form, reload }: SettingsProps) {
  const t = useText();
  const { url, problem } = view.webhookAddress;
  return (
    <Section title={t('webhookSetup.title')} hint={t('webhookSetup.hint')}>
      <Fields>
        <Labelled col={12} name="webhookAddress" label={t('webhookSetup.address')}>
          <CopyInput value={url} label={t('webhookSetup.address')} />
        </Labelled>
        {ENVIRONMENTS.map((environment) => (
          <TextField
            key={environment}
            {...form.field(`paypal.${environment}.webhookId`, view.paypal[environment].webhookId)}
            label={`${t('setting.webhookId')} (${t(`environment.${environment}`)})`}
          />
        ))}
      </Fields>
      {problem && (
        <Notice tone="warning">
          {t(`webhookSetup.${problem}`)} {t('webhookSetup.advice')}
        </Notice>
      )}
      <Flex gap={2} wrap="wrap">
        {ENVIRONMENTS.map((environment) => (
          <ActionButton<WebhookRegistration>
            key={environment}
            path="/settings/webhook"
            body={{ environment }}
            disabled={!!problem || !!view.paypal[environment].problem || form.isDirty}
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
