import { Loader } from '@strapi/design-system';

import type { CodeUses as Counts } from '../../../contracts/totals';
import { useResource } from '../api/useResource';
import { useText } from '../translations';
import { Note } from './Note';

export default function CodeUses({ id }: { id: string }) {
  const t = useText();
  const { body, error } = useResource<{ data: Counts }>(`/discounts/${id}/uses`);
  if (error) return <Note color="danger600">{error}</Note>;
  if (!body) return <Loader small>{t('uses.loading')}</Loader>;
  return <Note>{t('uses.counts', { ...body.data })}</Note>;
}
