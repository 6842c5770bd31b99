import { useState } from 'react';

import type { ProviderId } from '../../../../contracts/plugin';
import {
  MAX_IMPORTED_AT_ONCE,
  readMatches,
  type ImportedSubscriber,
  type RunningSubscribers,
} from '../../../../contracts/subscriber-import';
import { useSend } from '../../api/useSend';

type Step = 'find' | 'try' | 'import';

/** The list that an admin writes, and what the server has said of it. Any edit needs a new dry run. */
export function useSubscriberImport() {
  const { send } = useSend();
  const [provider, setProvider] = useState<ProviderId>();
  const [text, setText] = useState('');
  const [results, setResults] = useState<ImportedSubscriber[]>([]);
  const [busy, setBusy] = useState<Step>();
  const [error, setError] = useState<string>();
  const [found, setFound] = useState<number>();
  const matches = readMatches(text);

  async function run(step: Step, work: () => Promise<void>): Promise<void> {
    setBusy(step);
    setError(undefined);
    await work().catch((thrown: Error) => setError(thrown.message));
    setBusy(undefined);
  }

  async function ask<Data>(path: string, body: object): Promise<Data> {
    const sent = await send<Data>(path, { provider, ...body });
    if (!sent || sent.failure) throw new Error(sent?.failure.message);
    return sent.data;
  }

  async function check(dryRun: boolean): Promise<void> {
    const all: ImportedSubscriber[] = [];
    for (let at = 0; at < matches.length; at += MAX_IMPORTED_AT_ONCE) {
      const subscribers = matches.slice(at, at + MAX_IMPORTED_AT_ONCE);
      all.push(
        ...(await ask<ImportedSubscriber[]>('/subscribers/import', { subscribers, dryRun })),
      );
      // A dry run that broke off must not look like a whole one.
      if (!dryRun) setResults([...all, ...results.slice(all.length)]);
    }
    setResults(all);
  }

  async function find(): Promise<void> {
    const lines: string[] = [];
    for (let from: string | undefined; ;) {
      const page = await ask<RunningSubscribers>('/subscribers/find', { from });
      for (const { id, email } of page.subscribers)
        if (!matches.some((each) => each.id === id)) lines.push(`${id}, ${email ?? ''}`);
      if (!page.next) break;
      from = page.next;
    }
    edit([text.trim(), ...lines].filter(Boolean).join('\n'));
    setFound(lines.length);
  }

  function edit(next: string): void {
    setText(next);
    setResults([]);
    setFound(undefined);
  }

  return {
    ...{ provider, text, results, busy, error, found, edit },
    hasMatches: matches.length > 0,
    ready: results.filter(({ outcome }) => outcome === 'ready').length,
    choose(next: ProviderId): void {
      setProvider(next);
      edit(text);
    },
    find: () => void run('find', find),
    dryRun: () => void run('try', () => check(true)),
    import: () => void run('import', () => check(false)),
  };
}
