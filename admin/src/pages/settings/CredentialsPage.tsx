import { Fragment } from 'react';
import { ENVIRONMENTS, PROVIDERS } from '../../../../contracts/plugin';
import { Notice } from '../../components/Notice';
import { useText } from '../../translations';
import { NextStep } from '../overview/NextStep';
import { AccountSection } from './AccountSection';
import { ChangeHistory } from './ChangeHistory';
import { GeneralSection } from './GeneralSection';
import { SettingsScreen } from './SettingsScreen';
import { WebhookSection } from './WebhookSection';

export default function CredentialsPage() {
  const t = useText();
  return (
    <SettingsScreen title={t('credentials.title')} subtitle={t('credentials.subtitle')}>
      {(props) => (
        <>
          {!props.view.canEncrypt && (
            <Notice tone="danger">{t('problem.encryptionKeyMissing')}</Notice>
          )}
          <NextStep key={props.view.history.length} after="credentials" />
          <GeneralSection {...props} />
          {PROVIDERS.map((provider) => (
            <Fragment key={provider}>
              {ENVIRONMENTS.map((environment) => (
                <AccountSection
                  key={environment}
                  provider={provider}
                  environment={environment}
                  {...props}
                />
              ))}
              <WebhookSection provider={provider} {...props} />
            </Fragment>
          ))}
          <ChangeHistory entries={props.view.history} />
        </>
      )}
    </SettingsScreen>
  );
}
