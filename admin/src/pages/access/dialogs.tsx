import { useState } from 'react';

import type { Member } from '../../../../contracts/access';
import { useResource } from '../../api/useResource';
import { Confirm } from '../../components/ConfirmAction';
import { Fields, SelectField, TextField } from '../../components/Fields';
import { Notice } from '../../components/Notice';
import { ReasonField } from '../../components/ReasonField';
import { useFormat } from '../../format';
import { useText } from '../../translations';

const UNITS = ['months', 'days'] as const;

interface Props {
  /** An e-mail address or a user's id, and a product's slug. What is not given is asked for. */
  user?: string;
  product?: string;
  onDone(): Promise<void>;
  onClose(): void;
}

export function GiveDialog({ user: givenUser, product: givenProduct, ...dialog }: Props) {
  const t = useText();
  const format = useFormat();
  const products = useResource<{ data: { slug: string; name: string }[] }>('/access/products');
  const [user, setUser] = useState(givenUser ?? '');
  const [product, setProduct] = useState(givenProduct ?? '');
  const [length, setLength] = useState('1');
  const [unit, setUnit] = useState<(typeof UNITS)[number]>('months');
  const [reason, setReason] = useState('');
  const action = givenProduct ? 'extend' : 'give';
  const options = (products.body?.data ?? []).map(({ slug, name }) => [slug, name] as const);

  function describe({ access }: Member): string {
    const until = access.find((each) => each.product === product)?.until;
    return t('access.given', { until: until ? format.day(until) : '–' });
  }

  return (
    <Confirm<Member>
      {...dialog}
      title={t(`access.${action}`)}
      text={t('access.give.text')}
      confirm={t(`access.${action}`)}
      isReady={[user, product, length, reason].every((value) => value.trim())}
      path="/access"
      body={{ user, product, [unit]: length, reason }}
      describe={describe}
    >
      {products.error && <Notice tone="danger">{products.error}</Notice>}
      {products.body?.data.length === 0 && <Notice tone="warning">{t('access.noProducts')}</Notice>}
      <Fields>
        {!givenUser && (
          <TextField
            required
            col={12}
            name="user"
            label={t('access.user')}
            hint={t('access.user.hint')}
            value={user}
            onChange={setUser}
          />
        )}
        <SelectField
          required
          col={12}
          name="product"
          label={t('access.product')}
          value={product}
          onChange={setProduct}
          options={options}
          disabled={!!givenProduct}
        />
        <TextField
          required
          name="length"
          label={t('access.length')}
          value={length}
          onChange={setLength}
          input={{ inputMode: 'numeric' }}
        />
        <SelectField<(typeof UNITS)[number]>
          name="unit"
          label={t('access.unit')}
          value={unit}
          onChange={setUnit}
          options={UNITS.map((each) => [each, t(`access.unit.${each}`)])}
        />
        <ReasonField value={reason} onChange={setReason} />
      </Fields>
    </Confirm>
  );
}

export function EndDialog({ user, product, ...dialog }: Required<Props>) {
  const t = useText();
  const [reason, setReason] = useState('');
  return (
    <Confirm<Member>
      {...dialog}
      isDangerous
      title={t('access.end')}
      text={t('access.end.text', { product })}
      confirm={t('access.end')}
      isReady={reason.trim() !== ''}
      path="/access/end"
      body={{ user, product, reason }}
      describe={() => t('access.ended')}
    >
      <Fields>
        <ReasonField value={reason} onChange={setReason} />
      </Fields>
    </Confirm>
  );
}
