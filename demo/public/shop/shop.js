import {
  api,
  byId,
  downloadLink,
  element,
  isLoggedIn,
  loginForm,
  showResult,
  tell,
  telling,
} from '/site/site.js';

const { providers } = await api('/pay-now/config').catch(() => ({ providers: {} }));

const isBilled = ({ state }) => ['active', 'past_due', 'suspended'].includes(state);

/** Someone who already subscribes changes plan, so that they are not billed for two. */
async function subscribe({ key: price }, provider) {
  if (!isLoggedIn()) throw new Error('Log in to subscribe.');
  const present = (await api('/pay-now/me')).subscriptions.find(isBilled);
  if (!present) return api('/pay-now/subscriptions', { price, provider });
  const path = `/pay-now/subscriptions/${present.id}`;
  const { dueNow, currency, startsAt, quotedAt } = await api(`${path}/preview`, { price });
  const agrees = startsAt || confirm(`This change costs ${dueNow} ${currency} now.`);
  return agrees ? api(`${path}/change`, { price, quotedAt }) : present;
}

function priceRow(product, price) {
  // One key for the life of the button, so that a double click starts one payment.
  const headers = { 'Idempotency-Key': crypto.randomUUID() };
  const order = { items: [{ price: price.key }], expected: { amount: price.amount } };
  const buy = (provider) =>
    telling(async () => {
      const started = await (price.interval
        ? subscribe(price, provider)
        : api('/pay-now/checkout', order, headers));
      location.assign(
        started.approvalUrl ?? `?${price.interval ? 'subscription' : 'payment'}=${started.id}`,
      );
    });
  const months = price.months && `${price.months} ${price.months > 1 ? 'months' : 'month'}`;
  const term = price.label ?? months ?? (price.interval && `each ${price.interval}`);
  const text = [`${price.amount} ${price.currency}`, term].filter(Boolean).join(', ');
  const verb = price.interval ? 'Subscribe' : 'Buy';
  const ariaLabel = `${verb} ${product.name}, ${text}`;
  return element(
    'div',
    { className: 'row' },
    element('span', {}, text),
    !price.interval && element('a', { href: `/api/pay-now/pay/${price.key}` }, 'Link'),
    price.interval &&
      providers.stripe &&
      element(
        'button',
        {
          className: 'quiet',
          onclick: buy('stripe'),
          ariaLabel: `By card: ${product.name}, ${text}`,
        },
        'By card',
      ),
    element('button', { onclick: buy(), ariaLabel, disabled: product.available === 0 }, verb),
  );
}

function subscriptionRow(subscription) {
  const button = (action, label) => {
    const onclick = telling(async () => {
      const { url, approvalUrl } = await api(
        `/pay-now/subscriptions/${subscription.id}/${action}`,
        {},
      );
      if (url ?? approvalUrl) location.assign(url ?? approvalUrl);
      else await showAccount();
    });
    return element('button', { className: 'quiet', onclick }, label);
  };
  return element(
    'div',
    { className: 'row' },
    element('span', {}, `${subscription.name}: ${subscription.state.replaceAll('_', ' ')}`),
    isBilled(subscription) && button('portal', 'Change how you pay'),
    isBilled(subscription) && button('cancel', 'Cancel subscription'),
    subscription.canReactivate && button('reactivate', 'Undo the cancellation'),
  );
}

/** The account page sends a guest here with `#claim=`. It is kept until they have logged in. */
async function claim() {
  const token = new URLSearchParams(location.hash.slice(1)).get('claim');
  if (!token) return;
  if (!isLoggedIn()) return tell('Log in to add your purchase to your account.');
  history.replaceState(null, '', location.pathname);
  const { claimed } = await api('/pay-now/me/claim', { token });
  tell(claimed ? 'Your purchase is now in your account.' : 'There was nothing left to claim.');
}

async function showProducts() {
  const cards = (await api('/pay-now/products')).map((product) =>
    element(
      'section',
      { ariaLabel: product.name },
      element('h2', {}, product.name),
      element(
        'p',
        {},
        product.description,
        product.available !== null && ` ${product.available} left.`,
      ),
      ...product.prices.map((price) => priceRow(product, price)),
    ),
  );
  byId('products').replaceChildren(...cards);
}

async function showAccount() {
  await claim().catch((error) => tell(error.message));
  if (!isLoggedIn())
    return byId('account').replaceChildren(
      loginForm(() => Promise.all([showAccount(), showProducts()])),
    );
  const me = await api('/pay-now/me');
  const day = (time) => new Date(time).toLocaleDateString();
  byId('account').replaceChildren(
    element('p', {}, `Your tier: ${me.tier}`),
    ...me.access.map(({ product, until }) => element('p', {}, `${product} until ${day(until)}`)),
    ...me.subscriptions.map(subscriptionRow),
  );
}

byId('members').onclick = () =>
  api('/members').then(
    ({ message }) => tell(message),
    () => tell('The members’ area is for those who are logged in and have paid.'),
  );

const showDownloads = (downloads) =>
  byId('downloads').replaceChildren(...downloads.map(downloadLink));

await telling(() =>
  Promise.all([showResult().then(showDownloads).then(showAccount), showProducts()]),
)();
