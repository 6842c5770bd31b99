import type { Core } from '@strapi/strapi';

import type { Audit, Finding } from '../../../contracts/audits';
import { audit } from '../content-types/audit';
import type { Origin } from '../domain/followed';
import { claimDue, type Claim } from './claim';
import { isId } from './ids';
import { table, type Stored } from './table';

export interface AuditRow extends Stored, Origin {
  state: Audit['state'];
  startsAt: number;
  endsAt: number;
  doneUntil: number;
  reportedUntil: number | null;
  progress: number;
  compared: number;
  findingCount: number;
  findings: Finding[];
  error: string | null;
  dueAt: number | null;
}

export function auditStore(strapi: Core.Strapi) {
  const audits = table<AuditRow>(strapi, audit);

  return {
    insert: audits.insert,
    find: async (id: string) => (isId(id) ? audits.first({ documentId: id }) : undefined),
    latest: async () => (await audits.select((query) => query.orderBy('id', 'desc').limit(1)))[0],
    claim: (claim: Claim) => claimDue(strapi, audits, claim),

    /** Writes unless the claim that `row` was read under has passed to someone else. */
    updateClaimed: async (row: AuditRow, changes: Partial<AuditRow>): Promise<boolean> =>
      (await audits.update(
        (query) => query.where({ document_id: row.documentId, due_at: row.dueAt }),
        changes,
      )) === 1,
  };
}
