import { Field, Flex, Loader, Typography } from '@strapi/design-system';

import type { EntryRef, EntrySales as Sales } from '../../../contracts/sale';
import { useResource } from '../api/useResource';
import { StateBadge } from '../components/Badges';
import { CopyInput } from '../components/CopyInput';
import { paymentPage, RecordLink } from '../components/RecordLink';
import { useFormat } from '../format';
import { useText } from '../translations';
import { Note } from './Note';

/** `version` changes when the entry is saved or published, which loads the panel again. */
export default function EntrySales({ type, id, version }: EntryRef & { version: string }) {
  const t = useText();
  const format = useFormat();
  const { body, error } = useResource<{ data: Sales }>(`/entries/${type}/${id}?v=${version}`);
  if (error) return <Note color="danger600">{error}</Note>;
  if (!body) return <Loader small>{t('sale.loading')}</Loader>;
  const { offer, closed, sales, locks, problem, rulingLocale } = body.data;
  const name = offer && t('sale.link', { amount: format.money(offer.amount, offer.currency) });

  return (
    <Flex direction="column" alignItems="stretch" gap={3} width="100%">
      {problem && <Note color="danger600">{problem}</Note>}
      {offer && name ? (
        <Field.Root name="pay-now-link">
          <Field.Label>{name}</Field.Label>
          <CopyInput value={offer.url} label={name} />
        </Field.Root>
      ) : (
        <Note>{t('sale.noOffer')}</Note>
      )}
      {rulingLocale && (
        <Note color="warning700">{t('sale.rulingLocale', { locale: rulingLocale })}</Note>
      )}
      {offer && closed && <Note color="warning700">{t(`sale.closed.${closed}`)}</Note>}
      <Note>{locks.length ? t('sale.locks', { names: locks.join(', ') }) : t('sale.plain')}</Note>
      {sales && (
        <Typography fontWeight="semiBold">{t('sale.sold', { count: sales.sold })}</Typography>
      )}
      {sales?.latest.map(({ id: paymentId, createdAt, state }) => (
        <Flex key={paymentId} justifyContent="space-between" gap={2} wrap="wrap">
          <RecordLink to={paymentPage(paymentId)}>{format.time(createdAt)}</RecordLink>
          <StateBadge state={state} />
        </Flex>
      ))}
    </Flex>
  );
}
