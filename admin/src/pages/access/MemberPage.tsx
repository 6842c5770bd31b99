import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import type { AccessEntry, Member } from '../../../../contracts/access';
import { ADMIN_PAGES, type Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { useListQuery } from '../../components/Filters';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useText } from '../../translations';
import { GiveAccess, HeldAccess } from './HeldAccess';
import { Entries } from './Entries';

export function MemberPage() {
  const t = useText();

  const { id: user = '' } = useParams();
  const { query } = useListQuery([]);
  query.set('search', user);
  const member = useResource<{ data: Member }>(`/members/${encodeURIComponent(user)}`);
  const entries = useResource<Paged<AccessEntry>>(`/access?${query}`);
  const onDone = async () => void (await Promise.all([member.reload(), entries.reload()]));

  return (
    <Loaded resource={member}>
      {({ userEmail, access }) => (
        <Screen
          title={userEmail ?? t('subscription.noUser')}
          back={<BackButton fallback={ADMIN_PAGES.access} />}
          actions={userEmail && <GiveAccess variant="default" {...{ user, onDone }} />}
        >
          <Section title={t('access.held')}>
            <HeldAccess {...{ user, access, onDone }} />
          </Section>
          <Section plain title={t('access.ledger')}>
            <Entries resource={entries} empty={t('access.empty')} />
          </Section>
        </Screen>
      )}
    </Loaded>
  );
}
