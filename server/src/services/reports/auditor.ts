import { MAX_FINDINGS, type Finding } from '../../../../contracts/audits';
import { compare, missingThere } from '../../domain/audit';
import { messageOf } from '../../errors';
import type { Reports } from '../../providers/provider';
import type { Store } from '../../store';
import type { AuditRow } from '../../store/audits';
import type { Outbox } from '../events/outbox';
import { LeaseLost } from '../lifecycle/leases';
import type { Background } from '../runtime/background';
import type { Work } from '../runtime/worker';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';

// The provider's report and its API can give one transaction slightly different times.
const MARGIN_MS = 600_000;
const SHORTEST_WINDOW_MS = 60_000;

interface Needs {
  store: Store;
  background: Background;
  providers: Providers;
  settings: Settings;
  outbox: Outbox;
}

/** Works an audit off in the background, one window at a time. Another instance can resume it. */
export function createAuditor({
  store,
  background,
  providers,
  settings,
  outbox,
}: Needs): Work<AuditRow> {
  const { movements } = store;

  async function save(audit: AuditRow, changes: Partial<AuditRow>): Promise<void> {
    const renewed = { dueAt: background.claim(1).until, ...changes };
    if (!(await store.audits.updateClaimed(audit, renewed))) throw new LeaseLost();
    Object.assign(audit, renewed);
  }

  /** False when the window holds more than the provider will list. */
  async function compareWindow(audit: AuditRow, reports: Reports, end: number): Promise<boolean> {
    const { doneUntil: start, startsAt, endsAt } = audit;
    const seen = new Set<string>();
    const findings: Finding[] = [];
    let [compared, reportedUntil] = [0, Infinity];
    for (let page = 1, pageCount = 1; page <= pageCount; page++) {
      const result = await reports.page(
        start - MARGIN_MS,
        Math.min(end + MARGIN_MS, Date.now()),
        page,
      );
      if (!result) return false;
      pageCount = result.pageCount;
      reportedUntil = Math.min(reportedUntil, result.reportedUntil);
      const inside = result.transactions.filter(
        ({ id, at }) => !seen.has(id) && at >= start && at < end,
      );
      const ours = new Map(
        (
          await movements.byProviderIds(
            audit,
            inside.map(({ id }) => id),
          )
        ).map((row) => [row.providerId, row]),
      );
      findings.push(...inside.flatMap((theirs) => compare(theirs, ours.get(theirs.id)) ?? []));
      for (const { id } of result.transactions) seen.add(id);
      compared += inside.length;
      const reached = start + ((end - start) * page) / Math.max(pageCount, 1);
      await save(audit, {
        progress: Math.min(Math.floor((100 * (reached - startsAt)) / (endsAt - startsAt)), 99),
      });
    }
    for await (const rows of movements.completedIn(
      audit,
      start,
      Math.min(end, reportedUntil - MARGIN_MS),
    )) {
      findings.push(
        ...rows.filter(({ providerId }) => !seen.has(providerId ?? '')).map(missingThere),
      );
    }
    await save(audit, {
      doneUntil: end,
      compared: audit.compared + compared,
      findingCount: audit.findingCount + findings.length,
      findings: [...audit.findings, ...findings].slice(0, MAX_FINDINGS),
      reportedUntil: audit.reportedUntil ?? (reportedUntil < end ? reportedUntil : null),
    });
    return true;
  }

  async function compareAll(audit: AuditRow): Promise<void> {
    const reports = providers.need(audit.provider, await settings.gatewayOf(audit), 'reports');
    let length = reports.longestWindowMs - 2 * MARGIN_MS;
    while (audit.doneUntil < audit.endsAt) {
      const end = Math.min(audit.doneUntil + length, audit.endsAt);
      if (await compareWindow(audit, reports, end)) continue;
      length = Math.floor((end - audit.doneUntil) / 2);
      if (length < SHORTEST_WINDOW_MS)
        throw new Error('There are too many transactions at one time to list.');
    }
    await store.inTransaction(async () => {
      await save(audit, { state: 'done', progress: 100, dueAt: null });
      const message = `An audit found ${audit.findingCount} differences from the provider's books.`;
      if (audit.findingCount) await outbox.alert({ kind: 'mismatch', message, paymentId: null });
    });
  }

  return {
    concurrency: 1,
    claim: (limit) => store.audits.claim(background.claim(limit)),
    run: (audit: AuditRow) =>
      compareAll(audit).catch((error: unknown) =>
        store.audits.updateClaimed(audit, {
          state: 'failed',
          error: messageOf(error),
          dueAt: null,
        }),
      ),
  };
}
