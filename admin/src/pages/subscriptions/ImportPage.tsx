import { Button, Flex } from '@strapi/design-system';
import { BackButton } from '@strapi/strapi/admin';

import { ADMIN_PAGES, PROVIDERS, type ProviderId } from '../../../../contracts/plugin';
import type { ImportedSubscriber } from '../../../../contracts/subscriber-import';
import { Pill, type PillVariant } from '../../components/Badges';
import { Fields, LongTextField, SelectField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { PlainTable } from '../../components/PlainTable';
import { RecordLink } from '../../components/RecordLink';
import { Protected, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { useSubscriberImport } from './useSubscriberImport';

const VARIANTS: Record<ImportedSubscriber['outcome'], PillVariant> = {
  ready: 'secondary',
  imported: 'success',
  known: 'neutral',
  refused: 'danger',
};

function Results({ results }: { results: ImportedSubscriber[] }) {
  const t = useText();
  const format = useFormat();
  return (
    <PlainTable
      head={[
        t('field.providerId'),
        t('subscribers.addressThere'),
        t('access.user'),
        t('field.price'),
        t('field.nextBilling'),
        t('field.outcome'),
      ]}
      rows={results.map(
        ({ id, subscriptionId, email, user, price, nextBillingAt, outcome, problem }) => [
          subscriptionId ? (
            <RecordLink to={`${ADMIN_PAGES.subscriptions}/${subscriptionId}`}>{id}</RecordLink>
          ) : (
            id
          ),
          email ?? '–',
          user || '–',
          price ?? '–',
          nextBillingAt ? format.day(nextBillingAt) : '–',
          <Flex direction="column" alignItems="flex-start" gap={1}>
            <Pill variant={VARIANTS[outcome]}>{t(`subscribers.${outcome}`)}</Pill>
            {problem && t(`subscribers.${problem}`)}
          </Flex>,
        ],
      )}
    />
  );
}

export function ImportPage() {
  const t = useText();
  const form = useSubscriberImport();
  const { provider, busy, results, ready } = form;
  const isIdle = !!provider && !busy;
  const confirm = ready > 0 && (
    <Button loading={busy === 'import'} disabled={!isIdle} onClick={form.import}>
      {t('subscribers.confirm', { count: ready })}
    </Button>
  );
  return (
    <Protected by="subscriptions.import">
      <Screen
        title={t('subscribers.title')}
        subtitle={t('subscribers.subtitle')}
        back={<BackButton fallback={ADMIN_PAGES.subscriptions} />}
      >
        <Section title={t('subscribers.list')} hint={t('subscribers.plansFirst')}>
          <Fields>
            <SelectField<ProviderId | ''>
              col={4}
              name="provider"
              label={t('field.provider')}
              value={provider ?? ''}
              disabled={!!busy}
              onChange={(next) => next && form.choose(next)}
              options={PROVIDERS.map((id) => [id, t(`provider.${id}`)])}
            />
            <LongTextField
              col={12}
              name="subscribers"
              label={t('subscribers.lines')}
              hint={t('subscribers.lines.hint')}
              value={form.text}
              disabled={!!busy}
              onChange={form.edit}
            />
          </Fields>
          {form.found !== undefined && (
            <Notice tone="primary">{t('subscribers.found', { count: form.found })}</Notice>
          )}
          {form.error && <Notice tone="danger">{form.error}</Notice>}
          <Flex gap={2}>
            <Button
              variant="tertiary"
              loading={busy === 'find'}
              disabled={!isIdle}
              onClick={form.find}
            >
              {t('subscribers.find')}
            </Button>
            <Button
              variant="secondary"
              loading={busy === 'try'}
              disabled={!isIdle || !form.hasMatches}
              onClick={form.dryRun}
            >
              {t('subscribers.dryRun')}
            </Button>
          </Flex>
        </Section>
        {results.length > 0 && (
          <Section title={t('field.outcome')} actions={confirm}>
            <Results results={results} />
          </Section>
        )}
      </Screen>
    </Protected>
  );
}
