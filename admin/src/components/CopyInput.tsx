import { Field, TextInput } from '@strapi/design-system';
import { Duplicate } from '@strapi/icons';
import { useClipboard, useNotification } from '@strapi/strapi/admin';

import { useText } from '../translations';

/** An address to be used elsewhere. It goes inside a `Field.Root`. */
export function CopyInput({ value, label }: { value: string; label: string }) {
  const t = useText();
  const { copy } = useClipboard();
  const { toggleNotification } = useNotification();

  async function copyValue(): Promise<void> {
    const isCopied = await copy(value);
    toggleNotification(
      isCopied
        ? { type: 'success', message: t('action.copied') }
        : { type: 'warning', message: t('action.notCopied') },
    );
  }

  const action = (
    <Field.Action label={t('action.copy', { label })} onClick={() => void copyValue()}>
      <Duplicate fill="neutral600" />
    </Field.Action>
  );
  return (
    <TextInput
      readOnly
      value={value}
      onFocus={(event) => event.target.select()}
      endAction={action}
    />
  );
}
