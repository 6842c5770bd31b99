import { ArrowClockwise } from '@strapi/icons';

import { useCan } from '../permissions';
import { useText, type TextKey } from '../translations';
import { ActionButton } from './ActionButton';

interface Props {
  path: string;
  /** The prefix of the record's state names. */
  states: 'state' | 'invoice' | 'subscription';
  onDone(): Promise<void>;
}

export function SyncButton({ path, states, onDone }: Props) {
  const t = useText();
  if (!useCan()('payments.sync')) return null;
  return (
    <ActionButton<{ state: string }>
      path={`${path}/sync`}
      startIcon={<ArrowClockwise />}
      onDone={onDone}
      describe={({ state }) => t('payment.synced', { state: t(`${states}.${state}` as TextKey) })}
    >
      {t('payment.sync')}
    </ActionButton>
  );
}
