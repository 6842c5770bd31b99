import { Flex, Typography } from '@strapi/design-system';
import { Widget } from '@strapi/strapi/admin';

import { EnvironmentBadge } from '../../components/Badges';
import { PlainTable } from '../../components/PlainTable';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { Attention } from './Attention';
import { FirstSteps } from './FirstSteps';
import { useOverview } from './useOverview';

export function HomeWidget() {
  const t = useText();
  const format = useFormat();
  const { body, error } = useOverview('30');
  if (!body) return error ? <Widget.Error>{error}</Widget.Error> : <Widget.Loading />;
  const { currencies, attention, environment, firstSteps } = body.data;
  const nextStep = firstSteps.find(({ isDone }) => !isDone);
  return (
    <Flex direction="column" alignItems="stretch" gap={4}>
      <Flex gap={2}>
        <Typography textColor="neutral600">
          {currencies.length ? t('overview.days', { days: 30 }) : t('overview.empty')}
        </Typography>
        <EnvironmentBadge environment={environment} />
      </Flex>
      {currencies.length > 0 && (
        <PlainTable
          head={[t('field.gross'), t('field.refunds'), t('field.net')]}
          rows={currencies.map(({ currency, gross, refunds, net }) =>
            [gross, refunds, net].map((each) => format.money(each, currency)),
          )}
        />
      )}
      {nextStep && <FirstSteps steps={[nextStep]} />}
      {(!nextStep || attention.length > 0) && <Attention items={attention} />}
    </Flex>
  );
}
