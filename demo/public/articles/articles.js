// The Content API gives a locked attribute as null, and `sale.unlocked` says why.
import {
  api,
  byId,
  downloadLink,
  element,
  isLoggedIn,
  loginForm,
  showResult,
  telling,
} from '/site/site.js';

const TYPE = 'api::article.article';
const addressOf = ({ documentId }) => `/articles/?id=${documentId}`;
const priceOf = ({ amount, currency }) =>
  new Intl.NumberFormat('en', { style: 'currency', currency }).format(amount);

function badge({ sale }) {
  const terms = [sale.tier && `For ${sale.tier} members`, sale.amount && priceOf(sale)];
  const text = terms.filter(Boolean).join(', or ') || 'Free';
  const isYours = sale.unlocked && text !== 'Free';
  return element('p', { className: 'badge' }, isYours ? 'Yours to read' : text);
}

async function showList() {
  const articles = await api('/articles?sort=createdAt:desc&fields=title,teaser,sale');
  const card = (article) =>
    element(
      'section',
      {},
      badge(article),
      element('h2', {}, element('a', { href: addressOf(article) }, article.title)),
      element('p', {}, article.teaser),
    );
  byId('page').replaceChildren(
    element('h1', {}, 'Good things to eat, from four square metres'),
    element('p', { className: 'lead' }, 'Short, practical pieces for people who garden in pots.'),
    element('div', { className: 'cards' }, ...articles.map(card)),
  );
}

function paywall(article) {
  const { documentId: id, sale } = article;
  // One key for the life of the button, so that a double click starts one payment.
  const headers = { 'Idempotency-Key': crypto.randomUUID() };
  const order = {
    items: [{ entry: { type: TYPE, id } }],
    expected: { amount: sale.amount },
    returnUrl: location.origin + addressOf(article),
  };
  const onclick = telling(async () => {
    const { approvalUrl } = await api('/pay-now/checkout', order, headers);
    location.assign(approvalUrl ?? addressOf(article));
  });
  const asGuest = element('a', { href: `/api/pay-now/pay/${TYPE}/${id}` }, 'Buy it as a guest');
  const buy = () => element('button', { onclick }, `Buy for ${priceOf(sale)}`);
  return element(
    'section',
    { className: 'paywall' },
    element('h2', {}, 'Read the rest'),
    !isLoggedIn() && loginForm(() => showArticle(id)),
    element(
      'div',
      { className: 'row' },
      sale.amount && (isLoggedIn() ? buy() : asGuest),
      sale.tier && element('a', { href: '/shop/' }, `Become a ${sale.tier} member`),
    ),
  );
}

async function showArticle(id) {
  const article = await api(`/articles/${encodeURIComponent(id)}?populate=attachment`);
  const { title, teaser, body, attachment, sale } = article;
  document.title = `${title} · The Balcony Garden`;
  byId('page').replaceChildren(
    element(
      'article',
      {},
      badge(article),
      element('h1', {}, title),
      element('p', { className: 'lead' }, teaser),
      ...(body?.split(/\n+/) ?? []).map((paragraph) => element('p', {}, paragraph)),
      attachment && downloadLink(attachment),
      !sale.unlocked && paywall(article),
    ),
  );
}

const id = new URLSearchParams(location.search).get('id');
await telling(() => showResult().then(() => (id ? showArticle(id) : showList())))();
