import { Field, Flex, Loader } from '@strapi/design-system';

import type { PaymentLinks as Links } from '../../../contracts/storefront';
import { useResource } from '../api/useResource';
import { CopyInput } from '../components/CopyInput';
import { useFormat } from '../format';
import { useText } from '../translations';
import { Note } from './Note';

/** `version` changes when the product is saved, which loads the links again. */
export default function PaymentLinks({
  productId,
  version,
}: {
  productId: string;
  version: string;
}) {
  const t = useText();
  const format = useFormat();
  const { body, error } = useResource<{ data: Links }>(`/products/${productId}/links?v=${version}`);
  if (error) return <Note color="danger600">{error}</Note>;
  if (!body) return <Loader small>{t('links.loading')}</Loader>;
  const { links, isOpen } = body.data;
  if (links.length === 0) return <Note>{t('links.empty')}</Note>;

  return (
    <Flex direction="column" alignItems="stretch" gap={3} width="100%">
      {!isOpen && <Note color="warning700">{t('links.closed')}</Note>}
      {links.map(({ key, label, months, amount, currency, url }) => {
        const term = label ?? (months && t('links.months', { months }));
        const name = [format.money(amount, currency), term].filter(Boolean).join(', ');
        return (
          <Field.Root key={key} name={key}>
            <Field.Label>{name}</Field.Label>
            <CopyInput value={url} label={name} />
          </Field.Root>
        );
      })}
      {links.some(({ months }) => months) && <Note>{t('links.guests')}</Note>}
    </Flex>
  );
}
