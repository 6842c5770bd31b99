import {
  DatePicker,
  Field,
  Grid,
  SingleSelect,
  SingleSelectOption,
  Textarea,
  TextInput,
  Toggle,
} from '@strapi/design-system';
import type { ComponentProps, ReactNode } from 'react';

import { useText } from '../translations';

interface FieldProps<Value> {
  name: string;
  label: string;
  value: Value;
  onChange(value: Value): void;
  hint?: string;
  error?: string;
  disabled?: boolean;
  required?: boolean;
  /** Columns out of twelve. */
  col?: number;
}

export const Fields = ({ children }: { children: ReactNode }) => (
  <Grid.Root gap={5}>{children}</Grid.Root>
);

export function Labelled(
  props: Omit<FieldProps<unknown>, 'value' | 'onChange'> & { children: ReactNode },
) {
  const { name, label, hint, error, required, col = 6, children } = props;
  return (
    <Grid.Item col={col} s={12} xs={12} direction="column" alignItems="stretch">
      <Field.Root name={name} hint={hint} error={error} required={required}>
        <Field.Label>{label}</Field.Label>
        {children}
        <Field.Hint />
        <Field.Error />
      </Field.Root>
    </Grid.Item>
  );
}

export function TextField(
  props: FieldProps<string> & { input?: ComponentProps<typeof TextInput> },
) {
  const { value, onChange, disabled, input } = props;
  return (
    <Labelled {...props}>
      <TextInput
        autoComplete="off"
        value={value}
        disabled={disabled}
        onChange={(event) => onChange(event.target.value)}
        {...input}
      />
    </Labelled>
  );
}

export function SelectField<Value extends string>(
  props: FieldProps<Value> & { options: readonly (readonly [Value, string])[] },
) {
  const { value, onChange, disabled, options } = props;
  return (
    <Labelled {...props}>
      <SingleSelect value={value} disabled={disabled} onChange={(next) => onChange(next as Value)}>
        {options.map(([option, text]) => (
          <SingleSelectOption key={option} value={option}>
            {text}
          </SingleSelectOption>
        ))}
      </SingleSelect>
    </Labelled>
  );
}

export function LongTextField(props: FieldProps<string>) {
  const { value, onChange, disabled } = props;
  return (
    <Labelled {...props}>
      <Textarea
        value={value}
        disabled={disabled}
        onChange={(event) => onChange(event.target.value)}
      />
    </Labelled>
  );
}

export function ToggleField(props: FieldProps<boolean>) {
  const t = useText();
  const { value, onChange, disabled } = props;
  return (
    <Labelled {...props}>
      <Toggle
        onLabel={t('toggle.on')}
        offLabel={t('toggle.off')}
        checked={value}
        disabled={disabled}
        onChange={(event) => onChange(event.target.checked)}
      />
    </Labelled>
  );
}

/** The picker gives and takes midnight UTC; the value here is `YYYY-MM-DD`, or empty. */
export const dayProps = (value: string | undefined, onChange: (value: string) => void) => ({
  value: Number.isNaN(Date.parse(`${value}T00:00:00Z`))
    ? undefined
    : new Date(`${value}T00:00:00Z`),
  onChange: (date?: Date) => onChange(date?.toISOString().slice(0, 10) ?? ''),
  onClear: () => onChange(''),
});

export function DayField(props: FieldProps<string>) {
  const t = useText();
  return (
    <Labelled {...props}>
      <DatePicker
        {...dayProps(props.value, props.onChange)}
        clearLabel={t('action.clear', { label: props.label })}
      />
    </Labelled>
  );
}
