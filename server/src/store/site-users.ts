import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { afterCommit } from './transactions';

const PLUGIN = 'users-permissions';
const USER = `plugin::${PLUGIN}.user`;
const IDS_AT_ONCE = 500;

interface DeleteHooks {
  before(userIds: string[]): Promise<unknown>;
  after(userIds: string[]): Promise<unknown>;
  committed(): void;
}

interface DeleteEvent {
  params: { where?: object };
  state: Record<string, unknown>;
}

/** The little that the plugin reads of Users & Permissions, which an app need not have. */
export function siteUsers(strapi: Core.Strapi) {
  const isInstalled = (): boolean => Boolean(strapi.plugin(PLUGIN));

  const find = async (where: object = {}) =>
    isInstalled()
      ? ((await strapi.db.query(USER).findMany({ where, select: ['documentId', 'email'] })) as {
          documentId: string;
          email: string;
        }[])
      : [];

  return {
    /** The storefront actions that the Public role has. */
    async publicActions(): Promise<Set<string>> {
      if (!isInstalled()) return new Set();
      const prefix = `plugin::${PLUGIN_ID}.storefront.`;
      const rows = (await strapi.db.query(`plugin::${PLUGIN}.permission`).findMany({
        where: { role: { type: 'public' }, action: { $startsWith: prefix } },
      })) as { action: string }[];
      return new Set(rows.map(({ action }) => action.slice(prefix.length)));
    },

    exists: async (documentId: string): Promise<boolean> =>
      !isInstalled() || (await find({ documentId })).length > 0,

    idOf: async (email: string) =>
      (await find({ email: { $in: [email, email.toLowerCase()] } }))[0]?.documentId,

    emailsOf: async (ids: string[]) =>
      new Map(
        (await find({ documentId: { $in: ids } })).map((user) => [user.documentId, user.email]),
      ),

    /** Covers every way of deleting that goes through Strapi, one user or many. */
    onDelete(hooks: DeleteHooks): void {
      if (!isInstalled()) return;
      async function inBatches(ids: string[], hook: DeleteHooks['before']): Promise<void> {
        for (let at = 0; at < ids.length; at += IDS_AT_ONCE)
          await hook(ids.slice(at, at + IDS_AT_ONCE));
      }
      async function before({ params, state }: DeleteEvent): Promise<void> {
        const ids = (await find(params.where)).map(({ documentId }) => documentId);
        state.userIds = ids;
        await inBatches(ids, hooks.before);
      }
      async function after({ state }: DeleteEvent): Promise<void> {
        await inBatches(state.userIds as string[], hooks.after);
        await afterCommit(strapi, hooks.committed);
      }
      strapi.db.lifecycles.subscribe({
        models: [USER],
        beforeDelete: before,
        beforeDeleteMany: before,
        afterDelete: after,
        afterDeleteMany: after,
      });
    },
  };
}
