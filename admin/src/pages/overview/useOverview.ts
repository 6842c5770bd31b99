import type { Overview } from '../../../../contracts/overview';
import { useResource } from '../../api/useResource';

const { timeZone } = Intl.DateTimeFormat().resolvedOptions();

// A browser that cannot name its zone still knows today's offset.
const clock =
  timeZone && timeZone !== 'Etc/Unknown'
    ? `timeZone=${encodeURIComponent(timeZone)}`
    : `offset=${-new Date().getTimezoneOffset()}`;

/** Days end at the admin's own midnight. */
export const useOverview = (days: string) =>
  useResource<{ data: Overview }>(`/overview?days=${encodeURIComponent(days)}&${clock}`);
