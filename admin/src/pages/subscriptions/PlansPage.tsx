import { Loader } from '@strapi/design-system';
import { useState } from 'react';

import type { ProviderId } from '../../../../contracts/plugin';
import type { PricePlan, ProviderPlan, ProviderPlans } from '../../../../contracts/subscriptions';
import { useResource, type Resource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { ConfirmAction } from '../../components/ConfirmAction';
import { Empty } from '../../components/Empty';
import { Fields, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { PlainTable } from '../../components/PlainTable';
import { Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { ProviderChoice, useRate } from './parts';

type Reload = () => Promise<void>;

function ImportPlan({
  plan,
  provider,
  onDone,
}: {
  plan: ProviderPlan;
  provider: ProviderId;
  onDone: Reload;
}) {
  const t = useText();
  const rate = useRate();
  const [key, setKey] = useState(
    plan.name
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .replace(/^-|-$/g, ''),
  );
  const [product, setProduct] = useState('');
  return (
    <ConfirmAction
      label={t('import.title')}
      variant="secondary"
      text={t('plans.import.text', { rate: rate(plan) })}
      confirm={t('plans.import.confirm')}
      path="/plans/import"
      body={{ provider, planId: plan.id, key, product }}
      describe={() => t('plans.import.done')}
      onDone={onDone}
    >
      <Fields>
        <TextField
          required
          col={12}
          name="key"
          label={t('field.key')}
          value={key}
          onChange={setKey}
        />
        <TextField
          col={12}
          name="product"
          label={t('plans.import.product')}
          hint={t('plans.import.product.hint')}
          value={product}
          onChange={setProduct}
        />
      </Fields>
    </ConfirmAction>
  );
}

function AtProvider({
  provider,
  resource,
  reloadPrices,
}: {
  provider?: ProviderId;
  resource: Resource<{ data: ProviderPlans }>;
  reloadPrices: Reload;
}) {
  const t = useText();
  const format = useFormat();
  const rate = useRate();
  const { body, error, reload } = resource;
  const reloadBoth = async () => void (await Promise.all([reload(), reloadPrices()]));
  const refresh = (
    <ActionButton
      path="/plans/provider/refresh"
      body={{ provider }}
      onDone={reload}
      describe={() => t('plans.refreshed')}
    >
      {t('action.refresh')}
    </ActionButton>
  );
  const plans = body?.data.plans;
  return (
    <Section
      title={t('plans.atProvider', { provider: provider ?? '' })}
      hint={body && t('plans.fetched', { time: format.time(body.data.fetchedAt) })}
      actions={refresh}
    >
      {error && <Notice tone="danger">{error}</Notice>}
      {!plans && !error && <Loader small>{t('plans.loading')}</Loader>}
      {plans?.length === 0 && <Empty>{t('plans.none')}</Empty>}
      {body && !!plans?.length && (
        <PlainTable
          head={[t('field.name'), t('field.amount'), t('field.trialDays'), t('field.price')]}
          rows={plans.map((plan) => [
            plan.name,
            rate(plan),
            plan.trialDays || '–',
            plan.priceKey ??
              (plan.obstacle ? (
                t(`obstacle.${plan.obstacle}`)
              ) : (
                <ImportPlan
                  key={plan.id}
                  plan={plan}
                  provider={body.data.provider}
                  onDone={reloadBoth}
                />
              )),
          ])}
        />
      )}
    </Section>
  );
}

function Prices({
  resource: { body, error, reload },
}: {
  resource: Resource<{ data: PricePlan[] }>;
}) {
  const t = useText();
  const rate = useRate();
  const publish = ({ key, provider }: PricePlan) => (
    <ActionButton
      path="/plans"
      body={{ price: key, provider }}
      onDone={reload}
      describe={() => t('plans.published', { provider: t(`provider.${provider}`) })}
    >
      {t('plans.publish')}
    </ActionButton>
  );
  return (
    <Section title={t('plans.prices')}>
      {error && <Notice tone="danger">{error}</Notice>}
      {!body && !error && <Loader small>{t('plans.loading')}</Loader>}
      {body?.data.length === 0 && <Empty>{t('plans.noPrices')}</Empty>}
      {!!body?.data.length && (
        <PlainTable
          head={[
            t('field.name'),
            t('field.key'),
            t('field.amount'),
            t('field.trialDays'),
            t('field.plan'),
          ]}
          rows={body.data.map((price) => [
            price.name,
            price.key,
            rate(price),
            price.trialDays || '–',
            price.providerPlanId ?? publish(price),
          ])}
        />
      )}
    </Section>
  );
}

export function PlansPage() {
  const t = useText();
  const [chosen, choose] = useState<ProviderId>();
  const query = chosen ? `?provider=${chosen}` : '';
  const prices = useResource<{ data: PricePlan[] }>(`/plans${query}`);
  const listed = useResource<{ data: ProviderPlans }>(`/plans/provider${query}`);
  const provider = chosen ?? listed.body?.data.provider ?? prices.body?.data[0]?.provider;
  return (
    <Screen
      title={t('plans.title')}
      subtitle={t('plans.subtitle')}
      actions={<ProviderChoice value={provider} onChange={choose} />}
    >
      <Prices resource={prices} />
      <AtProvider provider={provider} resource={listed} reloadPrices={prices.reload} />
    </Screen>
  );
}
