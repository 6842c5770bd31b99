import { Button, Flex, ProgressBar, Typography } from '@strapi/design-system';
import { useState, type FormEvent } from 'react';
import { styled } from 'styled-components';

import type { Audit } from '../../../../contracts/audits';
import { PROVIDERS, type ProviderId } from '../../../../contracts/plugin';
import { useResource } from '../../api/useResource';
import { useSend, type Failure } from '../../api/useSend';
import { EnvironmentBadge } from '../../components/Badges';
import { DayField, Fields, SelectField } from '../../components/Fields';
import { startOfDay } from '../../components/Filters';
import { Notice } from '../../components/Notice';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { Findings } from './Findings';

const REFRESH_MS = 1000;

// The design system's bar is white, for use on a coloured ground.
const Bar = styled(ProgressBar)`
  width: 100%;
  background: ${({ theme }) => theme.colors.neutral200};
  > div {
    background: ${({ theme }) => theme.colors.primary600};
  }
`;

const daysAgo = (days: number): string =>
  new Date(Date.now() - days * 86_400_000).toLocaleDateString('sv');

interface FormProps {
  latest: Audit | null;
  onStarted(): Promise<void>;
}

function RangeForm({ latest, onStarted }: FormProps) {
  const t = useText();
  const { send, isSending } = useSend();
  const [provider, setProvider] = useState(latest?.provider ?? PROVIDERS[0]);
  const [from, setFrom] = useState(daysAgo(30));
  const [to, setTo] = useState(daysAgo(0));
  const [failure, setFailure] = useState<Failure>();

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    const sent = await send('/audits', {
      provider,
      from: startOfDay(from),
      before: startOfDay(to, 1),
    });
    setFailure(sent?.failure);
    if (sent?.data) await onStarted();
  }

  const { from: fromError, before: toError } = failure?.fields ?? {};
  return (
    <form noValidate onSubmit={(event) => void submit(event)}>
      <Section title={t('audit.range')}>
        <Fields>
          <SelectField<ProviderId>
            col={4}
            name="provider"
            label={t('field.provider')}
            value={provider}
            onChange={setProvider}
            options={PROVIDERS.map((id) => [id, t(`provider.${id}`)])}
          />
          <DayField
            col={4}
            name="from"
            label={t('filter.from')}
            value={from}
            onChange={setFrom}
            error={fromError}
          />
          <DayField
            col={4}
            name="to"
            label={t('filter.to')}
            value={to}
            onChange={setTo}
            error={toError}
          />
        </Fields>
        {failure && !fromError && !toError && <Notice tone="danger">{failure.message}</Notice>}
        <Flex>
          <Button
            type="submit"
            loading={isSending}
            disabled={latest?.state === 'running' || !from || !to}
          >
            {t('audit.start')}
          </Button>
        </Flex>
      </Section>
    </form>
  );
}

function Result({ audit, reload }: { audit: Audit; reload(): Promise<void> }) {
  const t = useText();
  const format = useFormat();
  const { state, compared, findingCount: count, findings, reportedUntil } = audit;
  const provider = t(`provider.${audit.provider}`);
  const range = { provider, from: format.time(audit.from), before: format.time(audit.before) };
  return (
    <Section
      title={t('audit.result')}
      hint={t('audit.covers', range)}
      badge={<EnvironmentBadge environment={audit.environment} />}
    >
      {state === 'running' && <Bar aria-label={t('audit.progress')} value={audit.progress} />}
      {state === 'failed' && <Notice tone="danger">{audit.error}</Notice>}
      {state === 'done' && (
        <Notice tone={count ? 'warning' : 'success'}>
          {t('audit.summary', { compared, count })}
        </Notice>
      )}
      {reportedUntil && (
        <Typography textColor="neutral600">
          {t('audit.lag', { provider, time: format.time(reportedUntil) })}
        </Typography>
      )}
      {count > findings.length && (
        <Typography textColor="neutral600">{t('audit.cut', { count: findings.length })}</Typography>
      )}
      {findings.length > 0 && (
        <Findings provider={audit.provider} findings={findings} reload={reload} />
      )}
    </Section>
  );
}

export function AuditPage() {
  const t = useText();
  const [isRunning, setRunning] = useState(false);
  const resource = useResource<{ data: Audit | null }>(
    '/audits/latest',
    isRunning ? REFRESH_MS : 0,
  );
  if (isRunning !== (resource.body?.data?.state === 'running')) setRunning(!isRunning);
  return (
    <Loaded resource={resource}>
      {(audit) => (
        <Screen title={t('audit.title')} subtitle={t('audit.subtitle')}>
          <RangeForm latest={audit} onStarted={resource.reload} />
          {audit && <Result audit={audit} reload={resource.reload} />}
        </Screen>
      )}
    </Loaded>
  );
}
