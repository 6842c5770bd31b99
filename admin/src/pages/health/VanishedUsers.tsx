import type { VanishedUsers as Vanished } from '../../../../contracts/health';
import { ADMIN_PAGES } from '../../../../contracts/plugin';
import { PlainTable } from '../../components/PlainTable';
import { paymentPage, RecordLink } from '../../components/RecordLink';
import { Section } from '../../components/Section';
import { useText } from '../../translations';

export function VanishedUsers({ count, users }: Vanished) {
  const t = useText();
  if (count === 0) return null;
  return (
    <Section title={t('vanished.title')} hint={t('vanished.hint', { count, shown: users.length })}>
      <PlainTable
        head={[t('vanished.email'), t('vanished.user'), t('vanished.bought')]}
        rows={users.map(({ userId, email, subscriptionId, paymentId }) => [
          email ?? '–',
          userId,
          <RecordLink
            key={userId}
            to={
              subscriptionId
                ? `${ADMIN_PAGES.subscriptions}/${subscriptionId}`
                : paymentId
                  ? paymentPage(paymentId)
                  : `${ADMIN_PAGES.access}/${userId}`
            }
          >
            {t(subscriptionId ? 'vanished.subscription' : 'vanished.term')}
          </RecordLink>,
        ])}
      />
    </Section>
  );
}
