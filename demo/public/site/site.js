// What the pages share. They use no framework, and nothing but the Content API.
export const byId = (id) => document.getElementById(id);
export const tell = (text) => (byId('notice').textContent = text);

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export async function api(path, body, headers) {
  const token = sessionStorage.getItem('token');
  const response = await fetch(`/api${path}`, {
    method: body ? 'POST' : 'GET',
    body: JSON.stringify(body),
    headers: {
      'Content-Type': 'application/json',
      ...(token && { Authorization: `Bearer ${token}` }),
      ...headers,
    },
  });
  const answer = await response.json();
  if (response.status === 401) sessionStorage.removeItem('token');
  if (!response.ok) throw new Error(answer.error.message);
  return answer.data ?? answer;
}

export const telling = (act) => (event) => act(event).catch((error) => tell(error.message));

export const isLoggedIn = () => sessionStorage.getItem('token') !== null;

export const downloadLink = ({ name, url }) =>
  element('p', {}, element('a', { href: url, className: 'download' }, `Download ${name}`));

/** The address names a payment. Only the server can say what became of it. */
export async function showResult() {
  const id = new URLSearchParams(location.search).get('payment');
  if (!id) return [];
  const { description, state, downloads } = await api(
    `/pay-now/payments/${encodeURIComponent(id)}`,
  );
  tell(`${description}: ${state.replaceAll('_', ' ')}.`);
  return downloads;
}

export const loginForm = (onLogin) =>
  element(
    'form',
    {
      onsubmit: telling(async (event) => {
        event.preventDefault();
        const { jwt } = await api('/auth/local', Object.fromEntries(new FormData(event.target)));
        sessionStorage.setItem('token', jwt);
        await onLogin();
      }),
    },
    element(
      'label',
      {},
      'E-mail ',
      element('input', {
        name: 'identifier',
        value: 'member@example.com',
        autocomplete: 'username',
      }),
    ),
    element(
      'label',
      {},
      'Password ',
      element('input', { name: 'password', type: 'password', autocomplete: 'current-password' }),
    ),
    element('button', {}, 'Log in'),
  );
