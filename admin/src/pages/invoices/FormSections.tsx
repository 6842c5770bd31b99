import { Button, Divider, Flex } from '@strapi/design-system';
import { Plus } from '@strapi/icons';
import { Fragment } from 'react';

import { MAX_INVOICE_ITEMS } from '../../../../contracts/invoices';
import { DayField, Fields, LongTextField, TextField, ToggleField } from '../../components/Fields';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import type { InvoiceForm } from './useInvoiceForm';

const ADDRESS = { line1: 6, line2: 6, postalCode: 3, city: 3, region: 3, country: 3 } as const;
const ITEM = {
  name: 6,
  quantity: 3,
  unitAmount: 3,
  description: 6,
  discount: 2,
  taxPercent: 2,
  taxName: 2,
} as const;

const entries = <Table extends object>(table: Table) =>
  Object.entries(table) as [keyof Table & string, number][];

export function PartySection({
  form,
  party,
}: {
  form: InvoiceForm;
  party: 'recipient' | 'shipTo' | 'invoicer';
}) {
  const t = useText();
  const extra = { recipient: ['email'], shipTo: [], invoicer: ['email', 'taxId'] } as const;
  const names = ['name', 'businessName', ...extra[party]] as const;
  return (
    <Section
      title={t(`field.${party}`)}
      hint={party === 'recipient' ? undefined : t(`invoice.${party}.hint`)}
    >
      <Fields>
        {names.map((name) => (
          <TextField
            key={name}
            {...form.field(`${party}.${name}`)}
            col={12 / names.length}
            label={t(`field.${name}`)}
            required={party === 'recipient' && name === 'email'}
          />
        ))}
        {entries(ADDRESS).map(([name, col]) => (
          <TextField
            key={name}
            {...form.field(`${party}.address.${name}`)}
            col={col}
            label={t(`field.${name}`)}
          />
        ))}
      </Fields>
    </Section>
  );
}

export function ItemsSection({ form }: { form: InvoiceForm }) {
  const t = useText();
  const placeholders: Record<string, string> = {
    quantity: '1',
    discount: t('invoice.discount.example'),
  };
  return (
    <Section title={t('payment.items')}>
      {form.items.map((item, place) => (
        <Fragment key={item}>
          <Flex
            role="group"
            aria-label={t('invoice.item', { place: place + 1 })}
            direction="column"
            alignItems="stretch"
            gap={3}
          >
            <Fields>
              {entries(ITEM).map(([name, col]) => (
                <TextField
                  key={name}
                  {...form.field(`items.${item}.${name}`)}
                  col={col}
                  label={t(`field.${name === 'name' ? 'item' : name}`)}
                  required={name === 'name' || name === 'unitAmount'}
                  input={{ placeholder: placeholders[name] }}
                />
              ))}
            </Fields>
            {form.items.length > 1 && (
              <Flex justifyContent="flex-end">
                <Button type="button" variant="danger-light" onClick={() => form.removeItem(item)}>
                  {t('invoice.removeItem')}
                </Button>
              </Flex>
            )}
          </Flex>
          <Divider />
        </Fragment>
      ))}
      <Flex>
        <Button
          type="button"
          variant="secondary"
          startIcon={<Plus />}
          disabled={form.items.length >= MAX_INVOICE_ITEMS}
          onClick={form.addItem}
        >
          {t('invoice.addItem')}
        </Button>
      </Flex>
    </Section>
  );
}

export function TermsSection({ form }: { form: InvoiceForm }) {
  const t = useText();
  const toggle = (name: 'allowPartialPayment' | 'allowTip') => {
    const { value, onChange, ...field } = form.field(name);
    return (
      <ToggleField
        {...field}
        col={4}
        label={t(`field.${name}`)}
        value={value === 'true'}
        onChange={(isOn) => onChange(String(isOn))}
      />
    );
  };
  return (
    <Section title={t('invoice.terms')}>
      <Fields>
        <TextField {...form.field('currency')} required col={4} label={t('field.currency')} />
        <TextField
          {...form.field('discount')}
          col={4}
          label={t('field.overallDiscount')}
          input={{ placeholder: t('invoice.discount.example') }}
        />
        <TextField {...form.field('shipping')} col={4} label={t('field.shipping')} />
        <TextField
          {...form.field('number')}
          label={t('field.number')}
          hint={t('invoice.number.hint')}
        />
        <DayField
          {...form.field('dueDate')}
          label={t('field.dueDate')}
          hint={t('invoice.dueDate.hint')}
        />
        {toggle('allowPartialPayment')}
        <TextField {...form.field('minimumPayment')} col={4} label={t('field.minimumPayment')} />
        {toggle('allowTip')}
        <LongTextField {...form.field('note')} label={t('field.note')} />
        <LongTextField {...form.field('terms')} label={t('field.terms')} />
      </Fields>
    </Section>
  );
}
