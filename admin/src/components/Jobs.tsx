import type { DeliveryState } from '../../../contracts/events';
import type { WebhookState } from '../../../contracts/webhooks';
import { useText } from '../translations';
import { Pill, type PillVariant } from './Badges';
import { StateFilters } from './Filters';

type JobState = WebhookState | DeliveryState;

export const JOBS_REFRESH_MS = 5000;

const VARIANTS: Record<JobState, PillVariant> = {
  waiting: 'warning',
  handled: 'success',
  delivered: 'success',
  ignored: 'neutral',
  dropped: 'neutral',
  failed: 'danger',
};

export function JobBadge({ state }: { state: JobState }) {
  const t = useText();
  return <Pill variant={VARIANTS[state]}>{t(`job.${state}`)}</Pill>;
}

export function JobFilters({ states, hint }: { states: readonly JobState[]; hint: string }) {
  const t = useText();
  return <StateFilters hint={hint} options={states.map((state) => [state, t(`job.${state}`)])} />;
}
