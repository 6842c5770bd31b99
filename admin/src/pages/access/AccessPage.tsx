import { Flex } from '@strapi/design-system';
import { SearchInput } from '@strapi/strapi/admin';

import type { AccessEntry } from '../../../../contracts/access';
import type { Paged } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { Opener } from '../../components/ConfirmAction';
import { useListQuery } from '../../components/Filters';
import { Screen } from '../../components/Screen';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { GiveDialog } from './dialogs';
import { Entries } from './Entries';

export function AccessPage() {
  const t = useText();
  const can = useCan();
  const { query, isFiltered } = useListQuery([]);
  const entries = useResource<Paged<AccessEntry>>(`/access?${query}`);
  const give = (
    <Opener label={t('access.give')} variant="default">
      {(close) => <GiveDialog onDone={entries.reload} onClose={close} />}
    </Opener>
  );
  return (
    <Screen
      title={t('access.title')}
      subtitle={t('access.subtitle')}
      actions={can('access.manage') && give}
    >
      <Flex>
        <SearchInput label={t('filter.search')} placeholder={t('access.user.hint')} />
      </Flex>
      <Entries
        showsUser
        resource={entries}
        empty={t(isFiltered ? 'filter.noMatch' : 'access.empty')}
      />
    </Screen>
  );
}
