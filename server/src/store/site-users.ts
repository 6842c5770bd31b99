import type { Core } from '@strapi/strapi';

import { PLUGIN_ID } from '../../../contracts/plugin';
import { chunksOf } from './chunks';
import { queryOn, type Query } from './query';
import { isRestoring } from './restores';
import { afterCommit } from './transactions';

const PLUGIN = 'users-permissions';
export const USER = `plugin::${PLUGIN}.user`;
const IDS_AT_ONCE = 500;

export interface DeleteHooks {
  before(userIds: string[]): Promise<unknown>;
  after?(userIds: string[]): Promise<unknown>;
  committed?(): void;
}

interface DeleteEvent {
  params: { where?: object };
  state: Record<string, unknown>;
}

/** The little that the plugin reads of Users & Permissions, which an app need not have. */
export function siteUsers(strapi: Core.Strapi) {
  const isInstalled = (): boolean => Boolean(strapi.plugin(PLUGIN));

  const find = async (where: object = {}, limit?: number) =>
    isInstalled()
      ? ((await strapi.db
          .query(USER)
          .findMany({ where, limit, select: ['documentId', 'email'] })) as {
          documentId: string;
          email: string;
        }[])
      : [];

  /** In any case. The database finds more: it takes `_` for any letter, and MySQL `ü` for `u`. */
  const idOf = async (address: string): Promise<string | undefined> =>
    (await find({ $or: [{ email: address }, { email: { $eqi: address } }] })).find(
      ({ email }) => email.toLowerCase() === address.toLowerCase(),
    )?.documentId;

  return {
    isInstalled,

    /** For `whereExists`: the user whose id is in this column of the outer query. */
    namedIn: (column: string): Query =>
      queryOn(strapi, `${strapi.db.metadata.get(USER).tableName} as site_user`)
        .select('site_user.document_id')
        .whereRaw('?? = ??', ['site_user.document_id', column]),

    /** The storefront actions that a role has, or without one, that any has. */
    async actionsOf(role?: 'public'): Promise<Set<string>> {
      if (!isInstalled()) return new Set();
      const prefix = `plugin::${PLUGIN_ID}.storefront.`;
      const rows = (await strapi.db.query(`plugin::${PLUGIN}.permission`).findMany({
        where: { ...(role && { role: { type: role } }), action: { $startsWith: prefix } },
      })) as { action: string }[];
      return new Set(rows.map(({ action }) => action.slice(prefix.length)));
    },

    /** Whether the Public role may read a content type. */
    publicReads: async (type: string): Promise<boolean> =>
      isInstalled() &&
      (await strapi.db.query(`plugin::${PLUGIN}.permission`).count({
        where: { role: { type: 'public' }, action: [`${type}.find`, `${type}.findOne`] },
      })) > 0,

    exists: async (documentId: string): Promise<boolean> =>
      !isInstalled() || (await find({ documentId })).length > 0,

    /** The id of the user with this e-mail address or id. */
    named: async (name: string) =>
      name.includes('@') ? idOf(name) : (await find({ documentId: name }))[0]?.documentId,

    /** Some of the addresses that begin so. */
    emailsLike: async (start: string, limit: number) =>
      (await find({ email: { $startsWithi: start } }, limit)).map(({ email }) => email),

    idOf,

    emailsOf: async (ids: string[]) =>
      new Map(
        (await find({ documentId: { $in: ids } })).map((user) => [user.documentId, user.email]),
      ),

    /** Covers every way of deleting that goes through Strapi, one user or many, but no import. */
    onDelete(hooks: DeleteHooks): void {
      if (!isInstalled()) return;
      async function inBatches(ids: string[], hook: DeleteHooks['before']): Promise<void> {
        for (const some of chunksOf(ids, IDS_AT_ONCE)) await hook(some);
      }
      async function before({ params, state }: DeleteEvent): Promise<void> {
        // Strapi turns hooks off for a transfer, but the end of any other one turns them on again.
        if (await isRestoring(strapi)) return;
        const ids = (await find(params.where)).map(({ documentId }) => documentId);
        state.userIds = ids;
        await inBatches(ids, hooks.before);
      }
      async function after({ state }: DeleteEvent): Promise<void> {
        const ids = state.userIds as string[] | undefined;
        if (ids && hooks.after) await inBatches(ids, hooks.after);
        if (ids && hooks.committed) await afterCommit(strapi, hooks.committed);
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
