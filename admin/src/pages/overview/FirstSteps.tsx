import { Flex, Typography } from '@strapi/design-system';

import type { FirstStep, Overview } from '../../../../contracts/overview';
import { ADMIN_PAGES, PLUGIN_ID } from '../../../../contracts/plugin';
import { RecordLink } from '../../components/RecordLink';
import { Task } from '../../components/Task';
import { useText } from '../../translations';

const PRODUCTS = `/content-manager/collection-types/plugin::${PLUGIN_ID}.product`;

const PAGES: Record<FirstStep, string> = {
  credentials: ADMIN_PAGES.credentials,
  testPayment: ADMIN_PAGES.payNow,
  offer: PRODUCTS,
  storefront: '/settings/users-permissions/roles',
  sale: PRODUCTS,
};

export function FirstSteps({ steps }: { steps: Overview['firstSteps'] }) {
  const t = useText();
  return (
    <Flex tag="ol" direction="column" alignItems="stretch" gap={3}>
      {steps.map(({ name, isDone }) => (
        <Task key={name} isDone={isDone}>
          <RecordLink to={PAGES[name]}>{t(`firstSteps.${name}`)}</RecordLink>
          {!isDone && <Typography textColor="neutral600">{t(`firstSteps.${name}.how`)}</Typography>}
        </Task>
      ))}
    </Flex>
  );
}
