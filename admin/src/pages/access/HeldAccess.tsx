import { Flex } from '@strapi/design-system';

import type { Access } from '../../../../contracts/storefront';
import { Opener } from '../../components/ConfirmAction';
import { Empty } from '../../components/Empty';
import { PlainTable } from '../../components/PlainTable';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { EndDialog, GiveDialog } from './dialogs';

interface Props {
  user: string;
  onDone(): Promise<void>;
}

export function GiveAccess(props: Props & { variant: 'default' | 'tertiary' }) {
  const t = useText();
  const { variant, ...dialog } = props;
  if (!useCan()('access.manage')) return null;
  return (
    <Opener label={t('access.give')} variant={variant}>
      {(onClose) => <GiveDialog {...dialog} onClose={onClose} />}
    </Opener>
  );
}

/** What a user holds now, with what this admin can do about it. */
export function HeldAccess({ access, ...dialog }: Props & { access: Access[] }) {
  const t = useText();
  const format = useFormat();
  const canManage = useCan()('access.manage');
  if (access.length === 0) return <Empty>{t('access.none')}</Empty>;

  const actionsFor = (product: string) => (
    <Flex gap={2}>
      <Opener label={t('access.extend')}>
        {(onClose) => <GiveDialog {...dialog} {...{ product, onClose }} />}
      </Opener>
      <Opener label={t('access.end')}>
        {(onClose) => <EndDialog {...dialog} {...{ product, onClose }} />}
      </Opener>
    </Flex>
  );
  return (
    <PlainTable
      head={[
        t('access.product'),
        t('field.tier'),
        t('access.until'),
        ...(canManage ? [t('access.actions')] : []),
      ]}
      rows={access.map(({ product, tier, until }) => [
        product,
        tier ?? '–',
        format.time(until),
        ...(canManage ? [actionsFor(product)] : []),
      ])}
    />
  );
}
