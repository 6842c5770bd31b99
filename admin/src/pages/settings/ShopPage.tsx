import { PLACEHOLDERS } from '../../../../contracts/plugin';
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

function ReceiptSection({ view, form }: SettingsProps) {
  const t = useText();
  const sending = form.field('sendReceipts', String(view.sendReceipts));
  const placeholders = PLACEHOLDERS.map((name) => `{${name}}`).join(', ');
  return (
    <Section title={t('shop.receipts')} hint={t('shop.receipts.hint')}>
      <Fields>
        <ToggleField
          {...sending}
          col={4}
          label={t('setting.sendReceipts')}
          value={sending.value === 'true'}
          onChange={(isOn) => sending.onChange(String(isOn))}
        />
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

export default function ShopPage() {
  const t = useText();
  return (
    <SettingsScreen title={t('shop.title')} subtitle={t('shop.subtitle')}>
      {(props) => (
        <>
          <ReturnSection {...props} />
          <ReceiptSection {...props} />
        </>
      )}
    </SettingsScreen>
  );
}
