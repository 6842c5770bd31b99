import { SingleSelect, SingleSelectOption } from '@strapi/design-system';
import { PROVIDERS, type ProviderId } from '../../../../contracts/plugin';
import type { Interval } from '../../../../contracts/storefront';
import type { SubscriptionState } from '../../../../contracts/subscriptions';
import { Pill, type PillVariant } from '../../components/Badges';
import { useFormat } from '../../format';
import { useText } from '../../translations';

const VARIANTS: Record<SubscriptionState, PillVariant> = {
  created: 'secondary',
  awaiting_approval: 'secondary',
  active: 'success',
  past_due: 'danger',
  suspended: 'warning',
  cancelled: 'neutral',
  expired: 'neutral',
  failed: 'danger',
};

export function SubscriptionBadge({ state }: { state: SubscriptionState }) {
  const t = useText();
  return <Pill variant={VARIANTS[state]}>{t(`subscription.${state}`)}</Pill>;
}

export function ProviderChoice(props: { value?: ProviderId; onChange(value: ProviderId): void }) {
  const t = useText();
  return (
    <SingleSelect
      aria-label={t('field.provider')}
      placeholder={t('field.provider')}
      value={props.value}
      onChange={(next) => props.onChange(next as ProviderId)}
    >
      {PROVIDERS.map((id) => (
        <SingleSelectOption key={id} value={id}>
          {t(`provider.${id}`)}
        </SingleSelectOption>
      ))}
    </SingleSelect>
  );
}

interface Rate {
  amount: string | null;
  currency: string | null;
  interval: Interval | null;
  intervalCount: number | null;
}

/** Gives "19.99 USD a month" and the like. */
export function useRate(): (rate: Rate) => string {
  const t = useText();
  const format = useFormat();
  return ({ amount, currency, interval, intervalCount }) =>
    amount && currency && interval
      ? t(`rate.${interval}`, { amount: format.money(amount, currency), count: intervalCount ?? 1 })
      : '–';
}
