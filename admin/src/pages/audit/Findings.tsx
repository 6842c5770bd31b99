import { Checkbox } from '@strapi/design-system';
import { useState } from 'react';

import type { Audit } from '../../../../contracts/audits';
import { Pill } from '../../components/Badges';
import { ConfirmAction } from '../../components/ConfirmAction';
import { PlainTable } from '../../components/PlainTable';
import { PaymentLink } from '../../components/RecordLink';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

interface Props {
  provider: Audit['provider'];
  findings: Audit['findings'];
  reload(): Promise<void>;
}

function Import({
  provider,
  finding,
  reload,
}: Omit<Props, 'findings'> & { finding: Props['findings'][number] }) {
  const t = useText();
  const [runHandlers, setRunHandlers] = useState(false);
  const { transactionId, parentId, type, theirs } = finding;
  const ids =
    type === 'refund' ? { transactionId: parentId, refundId: transactionId } : { transactionId };
  const values = { amount: theirs ?? '', type };
  return (
    <ConfirmAction
      label={t('import.title')}
      variant="secondary"
      text={t('import.text', values)}
      confirm={t('import.confirm', values)}
      path="/imports"
      body={{ ...ids, provider, runHandlers }}
      describe={() => t('import.done', values)}
      onDone={reload}
    >
      <Checkbox checked={runHandlers} onCheckedChange={(next) => setRunHandlers(next === true)}>
        {t('import.runHandlers')}
      </Checkbox>
    </ConfirmAction>
  );
}

export function Findings({ provider, findings, reload }: Props) {
  const t = useText();
  const format = useFormat();
  const name = t(`provider.${provider}`);
  const canImport = useCan()('audits.import');
  return (
    <PlainTable
      head={[
        t('audit.finding'),
        t('field.captureId'),
        t('field.time'),
        t('audit.ours'),
        name,
        t('field.payment'),
      ]}
      rows={findings.map((finding) => {
        const { problem, type, isResolved, paymentId, parentId } = finding;
        const isImportable =
          problem === 'missing_here' && !isResolved && (type === 'payment' || parentId);
        return [
          <Pill variant={isResolved ? 'success' : 'danger'}>
            {t(isResolved ? 'audit.resolved' : `audit.${problem}`, { type, provider: name })}
          </Pill>,
          finding.transactionId,
          format.day(finding.at),
          finding.ours ?? '–',
          finding.theirs ?? '–',
          isImportable && canImport ? (
            <Import provider={provider} finding={finding} reload={reload} />
          ) : (
            <PaymentLink id={paymentId} />
          ),
        ];
      })}
    />
  );
}
