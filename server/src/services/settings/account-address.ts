import type { Addresses } from '../../config/addresses';
import type { Store } from '../../store';

/** Where a buyer asks for a link to their account, or null while visitors may not. */
export const accountUrlIfOpen = async (
  store: Store,
  addresses: Addresses,
): Promise<string | null> =>
  (await store.users.actionsOf('public')).has('accountLink') ? addresses.account() : null;
