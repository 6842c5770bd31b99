import { ENVIRONMENTS } from '../../../../contracts/plugin';
import { Notice } from '../../components/Notice';
import { useText } from '../../translations';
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
          <GeneralSection {...props} />
          {ENVIRONMENTS.map((environment) => (
            <AccountSection key={environment} environment={environment} {...props} />
          ))}
          <WebhookSection {...props} />
          <ChangeHistory entries={props.view.history} />
        </>
      )}
    </SettingsScreen>
  );
}
