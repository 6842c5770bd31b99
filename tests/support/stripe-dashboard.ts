import type { Simulator } from '../../simulator';
import { request } from './http';
import { STRIPE } from './site';

/** What a merchant does in Stripe's dashboard, as the call that it stands for. */
export async function inDashboard(
  simulator: Simulator,
  path: string,
  form = {},
  method = 'POST',
): Promise<any> {
  const { status, text } = await request(`${simulator.url}/v1/${path}`, {
    method,
    headers: { Authorization: `Bearer ${STRIPE.secretKey}` },
    body: new URLSearchParams(form),
  });
  if (status !== 200) throw new Error(text);
  return JSON.parse(text);
}

/** A monthly price of 5 EUR that no site has made. Gives its id. */
export async function addStripePlan(simulator: Simulator, name: string): Promise<string> {
  const { id: product } = await inDashboard(simulator, 'products', { name });
  const price = { product, currency: 'eur', unit_amount: 500, 'recurring[interval]': 'month' };
  return (await inDashboard(simulator, 'prices', price)).id;
}
