import { MAX_FINDINGS, type Finding } from '../../../../contracts/audits';
import { compare, missingThere } from '../../domain/audit';
import { DAY_MS } from '../../domain/time';
import { messageOf } from '../../errors';
import type { Reports } from '../../providers/provider';
import type { Store } from '../../store';
import type { AuditRow } from '../../store/audits';
import type { Outbox } from '../events/outbox';
import type { Sweep } from '../incoming/sweep';
import { LeaseLost } from '../lifecycle/leases';
import type { Background } from '../runtime/background';
import type { Work } from '../runtime/worker';
import type { Providers } from '../settings/providers';
import type { Settings } from '../settings/settings';

// The provider's report and its API can give one transaction slightly different times.
const MARGIN_MS = 600_000;
// What is compared, and saved, at a time. With its margins it is as long as PayPal lists in one go.
const WINDOW_MS = 31 * DAY_MS - 2 * MARGIN_MS;

interface Needs {
  store: Store;
  background: Background;
  providers: Providers;
  settings: Settings;
  outbox: Outbox;
  sweep: Sweep;
}

/** Works an audit off in the background, one window at a time. Another instance can resume it. */
export function createAuditor({
  store,
  background,
  providers,
  settings,
  outbox,
  sweep,
}: Needs): Work<AuditRow> {
  const { movements } = store;

  async function save(audit: AuditRow, changes: Partial<AuditRow>): Promise<void> {
    const renewed = { dueAt: background.claim(1).until, ...changes };
    if (!(await store.audits.updateClaimed(audit, renewed))) throw new LeaseLost();
    Object.assign(audit, renewed);
  }

  async function compareWindow(audit: AuditRow, reports: Reports, end: number): Promise<void> {
    const { doneUntil: start, startsAt, endsAt } = audit;
    const seen = new Set<string>();
    const findings: Finding[] = [];
    let [compared, reportedUntil] = [0, Infinity];
    for await (const result of reports.pages(
      start - MARGIN_MS,
      Math.min(end + MARGIN_MS, Date.now()),
    )) {
      const moved = result.transactions.filter(({ state }) => state === 'completed');
      reportedUntil = Math.min(reportedUntil, result.reportedUntil);
      const inside = moved.filter(({ id, at }) => !seen.has(id) && at >= start && at < end);
      const ours = new Map(
        (
          await movements.byProviderIds(
            audit,
            inside.map(({ id }) => id),
          )
        ).map((row) => [row.providerId, row]),
      );
      findings.push(...inside.flatMap((theirs) => compare(theirs, ours.get(theirs.id)) ?? []));
      for (const { id } of moved) seen.add(id);
      compared += inside.length;
      const reached = Math.min(Math.max(result.reached, start), end);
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
  }

  async function compareAll(audit: AuditRow): Promise<void> {
    const reports = providers.need(audit.provider, await settings.gatewayOf(audit), 'reports');
    await sweep.reading(audit, async () => {
      while (audit.doneUntil < audit.endsAt)
        await compareWindow(audit, reports, Math.min(audit.doneUntil + WINDOW_MS, audit.endsAt));
    });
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
