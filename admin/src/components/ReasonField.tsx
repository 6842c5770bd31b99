import { useText } from '../translations';
import { TextField } from './Fields';

export function ReasonField(props: { value: string; onChange(value: string): void }) {
  const t = useText();
  return (
    <TextField
      {...props}
      required
      col={12}
      name="reason"
      label={t('field.reason')}
      hint={t('field.reason.kept')}
    />
  );
}
