import { useAuth } from '@strapi/strapi/admin';

import { actionId, type Permission } from '../../contracts/permissions';

export const needs = (permission: Permission) => [{ action: actionId(permission), subject: null }];

export function useCan(): (permission: Permission) => boolean {
  const held = useAuth('PayNow', (state) => state.permissions);
  return (permission) => held.some(({ action }) => action === actionId(permission));
}
