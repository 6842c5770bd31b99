import { useState } from 'react';

import type { SettingName, SettingsView } from '../../../../contracts/settings';
import { nest } from '../../nest';
import { useText } from '../../translations';

/** Only what the admin has touched, so that saving leaves other people's changes alone. */
type Edits = Partial<Record<SettingName, string | null>>;

export function useSettingsForm(view: SettingsView) {
  const t = useText();
  const [edits, setEdits] = useState<Edits>({});
  const [errors, setErrors] = useState<Record<string, string>>({});

  function edit(name: SettingName, value: string | null | undefined): void {
    setEdits(({ [name]: _replaced, ...others }) =>
      value === undefined ? others : { ...others, [name]: value },
    );
    setErrors({ ...errors, [name]: '' });
  }

  return {
    edits,
    edit,
    setErrors,
    isDirty: Object.keys(edits).length > 0,
    request: () => nest(edits),
    reset: () => setEdits({}),

    /** The props of the field for one setting. */
    field(name: SettingName, saved: string | null, hint?: string) {
      const origin = view.locked[name];
      return {
        name,
        value: (name in edits ? edits[name] : saved) ?? '',
        onChange: (value: string) => edit(name, value === (saved ?? '') ? undefined : value),
        disabled: origin !== undefined,
        hint: origin ? t('credentials.locked', { origin }) : hint,
        error: errors[name] || undefined,
      };
    },
  };
}

export type SettingsForm = ReturnType<typeof useSettingsForm>;
