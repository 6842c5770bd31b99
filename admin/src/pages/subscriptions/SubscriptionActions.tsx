import { Flex } from '@strapi/design-system';

import {
  ALLOWED_IN,
  SUBSCRIPTION_ACTIONS,
  type SubscriptionDetail,
  type SubscriptionSummary,
} from '../../../../contracts/subscriptions';
import { ConfirmAction } from '../../components/ConfirmAction';
import { useCan } from '../../permissions';
import { useText } from '../../translations';
import { useRate } from './parts';

interface Props {
  subscription: SubscriptionSummary;
  onDone(): Promise<void>;
}

/** What this admin can do to the subscription as it is now. */
export function SubscriptionActions({ subscription, onDone }: Props) {
  const t = useText();
  const rate = useRate();
  const can = useCan();
  return (
    <Flex gap={2}>
      {SUBSCRIPTION_ACTIONS.filter(
        (action) =>
          ALLOWED_IN[action].includes(subscription.state) && can(`subscriptions.${action}`),
      ).map((action) => (
        <ConfirmAction<SubscriptionDetail>
          key={action}
          label={t(`subscription.${action}.title`)}
          text={t(`subscription.${action}.text`, { rate: rate(subscription) })}
          confirm={t(`subscription.${action}.confirm`)}
          isDangerous={action === 'cancel'}
          path={`/subscriptions/${subscription.id}/${action}`}
          describe={({ state }) => t('payment.synced', { state: t(`subscription.${state}`) })}
          onDone={onDone}
        />
      ))}
    </Flex>
  );
}
