import { useState } from 'react';

import type { RecordKind } from '../../../contracts/unreachable';
import { useCan } from '../permissions';
import { useText } from '../translations';
import { ConfirmAction } from './ConfirmAction';
import { Fields } from './Fields';
import { ReasonField } from './ReasonField';

/** Ends a record that the credentials in force do not find. */
export function CloseRecord({
  id,
  kind,
  onDone,
}: {
  id: string;
  kind: RecordKind;
  onDone(): Promise<void>;
}) {
  const t = useText();
  const [reason, setReason] = useState('');
  if (!useCan()('records.close')) return null;
  return (
    <ConfirmAction
      isDangerous
      label={t('unreachable.close')}
      text={t(`unreachable.close.${kind}`)}
      confirm={t('unreachable.close')}
      isReady={reason.trim() !== ''}
      path={`/unreachable/${id}/close`}
      body={{ reason }}
      describe={() => t('unreachable.closed')}
      onDone={onDone}
    >
      <Fields>
        <ReasonField value={reason} onChange={setReason} />
      </Fields>
    </ConfirmAction>
  );
}
