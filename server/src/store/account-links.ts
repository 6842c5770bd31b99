import type { Core } from '@strapi/strapi';

import { accountLink } from '../content-types/account-link';
import { table, type Stored } from './table';

export interface AccountLinkRow extends Stored {
  tokenHash: string;
  /** In lower case. */
  address: string;
  expiresAt: number;
  /** For one that was asked for: which of its address's turns in that hour it has taken. */
  turn: string | null;
  claimedBy: string | null;
}

export function accountLinkStore(strapi: Core.Strapi) {
  const links = table<AccountLinkRow>(strapi, accountLink);
  return {
    insert: links.insert,
    first: links.first,

    /** False when another user has claimed with it. */
    async bind({ documentId }: AccountLinkRow, userId: string): Promise<boolean> {
      await links.update(
        (query) => query.where('document_id', documentId).whereNull('claimed_by'),
        {
          claimedBy: userId,
        },
      );
      return (await links.first({ documentId }))?.claimedBy === userId;
    },

    remove: ({ documentId }: AccountLinkRow) =>
      links.remove((query) => query.where('document_id', documentId)),
    removeOf: (address: string) => links.remove((query) => query.where({ address })),
    prune: (now: number) => links.remove((query) => query.where('expires_at', '<', now)),
  };
}
