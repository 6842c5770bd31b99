import { Flex, Typography } from '@strapi/design-system';
import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import type { AccessEntry, Member } from '../../../../contracts/access';
import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { Opener } from '../../components/ConfirmAction';
import { useListQuery } from '../../components/Filters';
import { PlainTable } from '../../components/PlainTable';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { EndDialog, GiveDialog } from './dialogs';
import { Entries } from './Entries';

export function MemberPage() {
  const t = useText();
  const format = useFormat();
  const canManage = useCan()('access.manage');
  const { id: user = '' } = useParams();
  const { query } = useListQuery([]);
  query.set('search', user);
  const member = useResource<{ data: Member }>(`/members/${encodeURIComponent(user)}`);
  const entries = useResource<Paged<AccessEntry>>(`/access?${query}`);
  const onDone = async () => void (await Promise.all([member.reload(), entries.reload()]));

  const give = (
    <Opener label={t('access.give')} variant="default">
      {(onClose) => <GiveDialog {...{ user, onDone, onClose }} />}
    </Opener>
  );
  const actionsFor = (product: string) => (
    <Flex gap={2}>
      <Opener label={t('access.extend')}>
        {(onClose) => <GiveDialog {...{ user, product, onDone, onClose }} />}
      </Opener>
      <Opener label={t('access.end')}>
        {(onClose) => <EndDialog {...{ user, product, onDone, onClose }} />}
      </Opener>
    </Flex>
  );

  return (
    <Loaded resource={member}>
      {({ userEmail, access }) => (
        <Screen
          title={userEmail ?? t('subscription.noUser')}
          back={<BackButton fallback={ADMIN_PAGES.access} />}
          actions={canManage && userEmail && give}
        >
          <Section title={t('access.held')}>
            {access.length === 0 ? (
              <Typography textColor="neutral600">{t('access.none')}</Typography>
            ) : (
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
            )}
          </Section>
          <Section plain title={t('access.ledger')}>
            <Entries resource={entries} empty={t('access.empty')} />
          </Section>
        </Screen>
      )}
    </Loaded>
  );
}
