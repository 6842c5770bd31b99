import { ENVIRONMENTS } from '../../../../contracts/plugin';
import type { SettingsView } from '../../../../contracts/settings';
import { CurrencyField } from '../../components/CurrencyField';
import { Fields, SelectField, TextField } from '../../components/Fields';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import type { SettingsForm } from './useSettingsForm';

export function GeneralSection({ view, form }: { view: SettingsView; form: SettingsForm }) {
  const t = useText();
  return (
    <Section title={t('credentials.general')}>
      <Fields>
        <SelectField
          {...form.field('environment', view.environment, t('setting.environment.hint'))}
          label={t('setting.environment')}
          options={ENVIRONMENTS.map((name) => [name, t(`environment.${name}`)])}
        />
        <TextField
          {...form.field('brandName', view.brandName, t('setting.brandName.hint'))}
          label={t('setting.brandName')}
        />
        <TextField
          {...form.field('defaultAmount', view.defaultAmount, t('setting.defaultAmount.hint'))}
          label={t('setting.defaultAmount')}
        />
        <CurrencyField
          {...form.field('defaultCurrency', view.defaultCurrency)}
          label={t('setting.defaultCurrency')}
          currencies={view.currencies}
        />
        <TextField
          {...form.field('alertEmail', view.alertEmail, t('setting.alertEmail.hint'))}
          label={t('setting.alertEmail')}
        />
      </Fields>
    </Section>
  );
}
