import { PLACEHOLDERS } from '../../../../contracts/plugin';
import {
  MAIL_FIELDS,
  type MailField,
  SHOP_SWITCHES,
  type ShopSwitch,
  type ShopText,
} from '../../../../contracts/settings';
import { Fields, LongTextField, TextField, ToggleField } from '../../components/Fields';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import { SettingsScreen, type SettingsProps } from './SettingsScreen';

function ReturnSection({ view, form }: SettingsProps) {
  const t = useText();
  return (
    <Section title={t('shop.returns')}>
      <Fields>
        {(['frontendUrl', 'returnOrigins'] as const).map((name) => (
          <TextField
            key={name}
            {...form.field(name, view[name], t(`setting.${name}.hint`))}
            label={t(`setting.${name}`)}
            input={{ inputMode: 'url', spellCheck: false }}
          />
        ))}
      </Fields>
    </Section>
  );
}

type SwitchProps = Pick<SettingsProps, 'view' | 'form'> & {
  name: MailField | ShopSwitch | 'sendReceipts';
  col: number;
  hint?: string;
};

function Switch({ view, form, name, col, hint }: SwitchProps) {
  const t = useText();
  const field = form.field(name, String(view[name]), hint);
  return (
    <ToggleField
      {...field}
      col={col}
      label={t(`setting.${name}`)}
      value={field.value === 'true'}
      onChange={(isOn) => field.onChange(String(isOn))}
    />
  );
}

function MailSection({ view, form }: SettingsProps) {
  const t = useText();
  return (
    <Section title={t('shop.mails')} hint={t('shop.mails.hint')}>
      <Fields>
        {MAIL_FIELDS.map((name) => (
          <Switch key={name} {...{ view, form, name }} col={6} hint={t(`setting.${name}.hint`)} />
        ))}
      </Fields>
    </Section>
  );
}

function ReceiptSection({ view, form }: SettingsProps) {
  const t = useText();

  const placeholders = PLACEHOLDERS.map((name) => `{${name}}`).join(', ');
  return (
    <Section title={t('shop.receipts')} hint={t('shop.receipts.hint')}>
      <Fields>
        <Switch {...{ view, form }} name="sendReceipts" col={4} />
        <TextField
          {...form.field('receiptSubject', view.receiptSubject)}
          col={8}
          label={t('setting.receiptSubject')}
        />
        <LongTextField
          {...form.field(
            'receiptMessage',
            view.receiptMessage,
            t('setting.receiptMessage.hint', { placeholders }),
          )}
          col={12}
          label={t('setting.receiptMessage')}
        />
      </Fields>
    </Section>
  );
}

function LookSection({ view, form }: SettingsProps) {
  const t = useText();
  return (
    <Section title={t('shop.look')} hint={t('shop.look.hint')}>
      <Fields>
        {(['logoUrl', 'brandColor'] as const).map((name) => (
          <TextField
            key={name}
            {...form.field(name, view[name], t(`setting.${name}.hint`))}
            label={t(`setting.${name}`)}
            input={{ spellCheck: false }}
          />
        ))}
      </Fields>
    </Section>
  );
}

function TaxSection({ view, form }: SettingsProps) {
  const t = useText();
  const field = (name: ShopText) => ({
    ...form.field(name, view[name]),
    label: t(`setting.${name}`),
  });
  return (
    <Section title={t('shop.tax')} hint={t('shop.tax.hint')}>
      <Fields>
        {SHOP_SWITCHES.map((name) => (
          <Switch key={name} {...{ view, form, name }} col={6} hint={t(`setting.${name}.hint`)} />
        ))}
        <TextField {...field('sellerName')} />
        <TextField {...field('sellerTaxId')} />
        <LongTextField {...field('sellerAddress')} col={6} />
        <LongTextField {...field('documentNote')} col={6} />
      </Fields>
    </Section>
  );
}

export default function ShopPage() {
  const t = useText();
  return (
    <SettingsScreen title={t('shop.title')} subtitle={t('shop.subtitle')}>
      {(props) => (
        <>
          <ReturnSection {...props} />
          <LookSection {...props} />
          <TaxSection {...props} />
          <ReceiptSection {...props} />
          <MailSection {...props} />
        </>
      )}
    </SettingsScreen>
  );
}
