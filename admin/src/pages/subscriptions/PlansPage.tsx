import { Loader, Typography } from '@strapi/design-system';
import { useState } from 'react';

import type { PricePlan, ProviderPlan, ProviderPlans } from '../../../../contracts/subscriptions';
import { useResource } from '../../api/useResource';
import { ActionButton } from '../../components/ActionButton';
import { ConfirmAction } from '../../components/ConfirmAction';
import { Fields, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { PlainTable } from '../../components/PlainTable';
import { Loaded, Screen } from '../../components/Screen';
import { Section } from '../../components/Section';
import { useFormat } from '../../format';
import { useText } from '../../translations';
import { useRate } from './parts';

type Reload = () => Promise<void>;

const Empty = ({ children }: { children: string }) => (
  <Typography textColor="neutral600">{children}</Typography>
);

function ImportPlan({ plan, onDone }: { plan: ProviderPlan; onDone: Reload }) {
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
      body={{ planId: plan.id, key, product }}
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

function AtProvider({ reloadPrices }: { reloadPrices: Reload }) {
  const t = useText();
  const format = useFormat();
  const rate = useRate();
  const { body, error, reload } = useResource<{ data: ProviderPlans }>('/plans/provider');
  const reloadBoth = async () => void (await Promise.all([reload(), reloadPrices()]));
  const refresh = (
    <ActionButton
      path="/plans/provider/refresh"
      onDone={reload}
      describe={() => t('plans.refreshed')}
    >
      {t('action.refresh')}
    </ActionButton>
  );
  const plans = body?.data.plans;
  return (
    <Section
      title={t('plans.atProvider')}
      hint={body && t('plans.fetched', { time: format.time(body.data.fetchedAt) })}
      actions={refresh}
    >
      {error && <Notice tone="danger">{error}</Notice>}
      {!plans && !error && <Loader small>{t('plans.loading')}</Loader>}
      {plans?.length === 0 && <Empty>{t('plans.none')}</Empty>}
      {!!plans?.length && (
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
                <ImportPlan key={plan.id} plan={plan} onDone={reloadBoth} />
              )),
          ])}
        />
      )}
    </Section>
  );
}

export function PlansPage() {
  const t = useText();
  const rate = useRate();
  const resource = useResource<{ data: PricePlan[] }>('/plans');
  const publish = ({ key }: PricePlan) => (
    <ActionButton
      path="/plans"
      body={{ price: key }}
      onDone={resource.reload}
      describe={() => t('plans.published')}
    >
      {t('plans.publish')}
    </ActionButton>
  );
  return (
    <Loaded resource={resource}>
      {(prices) => (
        <Screen title={t('plans.title')} subtitle={t('plans.subtitle')}>
          <Section title={t('plans.prices')}>
            {prices.length ? (
              <PlainTable
                head={[
                  t('field.name'),
                  t('field.key'),
                  t('field.amount'),
                  t('field.trialDays'),
                  t('field.plan'),
                ]}
                rows={prices.map((price) => [
                  price.name,
                  price.key,
                  rate(price),
                  price.trialDays || '–',
                  price.providerPlanId ?? publish(price),
                ])}
              />
            ) : (
              <Empty>{t('plans.noPrices')}</Empty>
            )}
          </Section>
          <AtProvider reloadPrices={resource.reload} />
        </Screen>
      )}
    </Loaded>
  );
}
