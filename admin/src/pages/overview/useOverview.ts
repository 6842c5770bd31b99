import type { Overview } from '../../../../contracts/overview';
import { useResource } from '../../api/useResource';

/** Days end at the admin's own midnight. */
export const useOverview = (days: string) =>
  useResource<{ data: Overview }>(
    `/overview?days=${encodeURIComponent(days)}&offset=${-new Date().getTimezoneOffset()}`,
  );
