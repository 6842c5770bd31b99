import type { Environment, ProviderId } from '../../../../contracts/plugin';
import {
  isSecret,
  KEY_FIELDS,
  keyName,
  shownAs,
  type KeyRole,
} from '../../../../contracts/settings';
import { TextField } from '../../components/Fields';
import { useText } from '../../translations';
import type { SettingsProps } from './SettingsScreen';

export interface AccountProps extends SettingsProps {
  provider: ProviderId;
  environment: Environment;
}

/** One key of an account. A secret one is never shown, and left empty it is kept. */
export function KeyField({
  provider,
  environment,
  role,
  view,
  form,
  suffix = '',
}: AccountProps & { role: KeyRole; suffix?: string }) {
  const t = useText();
  const name = keyName(provider, environment, role);
  const saved = view[provider][environment][shownAs(provider, role)];
  const label = t(`setting.${KEY_FIELDS[provider][role]}`) + suffix;
  if (!isSecret(name)) {
    const hint = role === 'publicKey' ? t(`setting.publicKey.${provider}`) : undefined;
    return (
      <TextField
        {...form.field(name, typeof saved === 'string' ? saved : null, hint)}
        label={label}
        input={{ spellCheck: false }}
      />
    );
  }
  const state = form.edits[name] === null ? 'removing' : saved ? 'saved' : 'none';
  return (
    <TextField
      {...form.field(name, null, t(`setting.secret.${state}`))}
      label={label}
      input={{
        type: 'password',
        autoComplete: 'new-password',
        placeholder: state === 'saved' ? '••••••••••••' : undefined,
      }}
    />
  );
}
