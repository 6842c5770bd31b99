import { Box, Flex, Typography } from '@strapi/design-system';
import { ArrowClockwise } from '@strapi/icons';
import { BackButton } from '@strapi/strapi/admin';
import { useParams } from 'react-router-dom';

import { ADMIN_PAGES } from '../../../../contracts/plugin';
import type { WebhookEvent, WebhookEventDetail } from '../../../../contracts/webhooks';
import { useResource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { EnvironmentBadge } from '../../components/Badges';
import { Facts } from '../../components/Facts';
import { JobBadge } from '../../components/Jobs';
import { Notice } from '../../components/Notice';
import { PaymentLink } from '../../components/RecordLink';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useCan } from '../../permissions';
import { useText } from '../../translations';

function Body({ text }: { text: string | null }) {
  const t = useText();
  if (text === null) return <Typography textColor="neutral600">{t('webhook.pruned')}</Typography>;
  return (
    <Box background="neutral100" hasRadius padding={4}>
      <Typography
        tag="pre"
        variant="pi"
        style={{ fontFamily: 'monospace', whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}
      >
        {JSON.stringify(JSON.parse(text), null, 2)}
      </Typography>
    </Box>
  );
}

export function WebhookPage() {
  const t = useText();
  const format = useFormat();
  const canReplay = useCan()('webhooks.replay');
  const path = `/webhooks/${encodeURIComponent(useParams().id ?? '')}`;
  const resource = useResource<{ data: WebhookEventDetail }>(path);
  const outcomeOf = ({ outcome }: WebhookEvent) => outcome && t(`outcome.${outcome}`);

  const replay = (
    <ActionButton<WebhookEvent>
      path={`${path}/replay`}
      startIcon={<ArrowClockwise />}
      onDone={resource.reload}
      describe={(event) => event.error ?? outcomeOf(event) ?? t(`job.${event.state}`)}
      isBad={({ error }) => error !== null}
    >
      {t('webhook.replay')}
    </ActionButton>
  );

  return (
    <Loaded resource={resource}>
      {(event) => (
        <Screen
          title={event.type}
          back={<BackButton fallback={ADMIN_PAGES.webhooks} />}
          badge={
            <Flex gap={2}>
              <JobBadge state={event.state} />
              <EnvironmentBadge environment={event.environment} />
            </Flex>
          }
          actions={canReplay && replay}
        >
          {event.error && (
            <Notice
              tone={event.failures ? 'danger' : 'warning'}
              title={
                event.failures ? t('job.failures', { count: event.failures }) : t('job.waiting')
              }
            >
              {event.error}
            </Notice>
          )}
          <Section title={t(`provider.${event.provider}`)}>
            <Facts
              col={4}
              facts={[
                [t('field.outcome'), outcomeOf(event)],
                [t('field.payment'), <PaymentLink id={event.paymentId} />],
                [t('field.eventId'), event.eventId],
                [t('field.receivedAt'), format.time(event.createdAt)],
                [t('field.nextTryAt'), event.nextTryAt && format.time(event.nextTryAt)],
              ]}
            />
          </Section>
          <Section title={t('webhook.body')}>
            <Body text={event.body} />
          </Section>
        </Screen>
      )}
    </Loaded>
  );
}
