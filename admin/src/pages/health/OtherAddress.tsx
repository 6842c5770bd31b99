import { useIntl } from 'react-intl';

import type { SiteStanding } from '../../../../contracts/site';
import { ConfirmAction } from '../../components/ConfirmAction';
import { Notice } from '../../components/Notice';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

/** Says why earlier live records are left alone, and lets an admin end that. */
export function OtherAddress({ site, reload }: { site: SiteStanding; reload(): Promise<void> }) {
  const t = useText();
  const { formatList } = useIntl();
  const canConfirm = useCan()('site.confirm');
  if (site.earlierAddresses.length === 0) return null;

  const values = { address: site.address, earlier: formatList(site.earlierAddresses) };
  const confirm = (
    <ConfirmAction
      label={t('site.moved')}
      text={t('site.moved.text', values)}
      confirm={t('site.moved.confirm')}
      isDangerous
      path="/site/confirm"
      describe={() => t('site.moved.done')}
      onDone={reload}
    />
  );
  return (
    <Notice tone="warning" title={t('site.other')} actions={canConfirm && confirm}>
      {t('site.other.text', values)}
    </Notice>
  );
}
