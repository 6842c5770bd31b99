import type { Environment } from '../../../../contracts/plugin';
import type { KeyRole } from '../../../../contracts/settings';

/** Why a pasted key cannot be the one for this field, going by its prefix. */
export function keyProblem(
  role: KeyRole,
  key: string,
  environment: Environment,
): string | undefined {
  const [, kind, mode] = /^(pk|sk|rk|we)_(?:(test|live)_)?/.exec(key) ?? [];
  if (role === 'webhookKey')
    return kind && 'This is not a signing secret, which starts with whsec_.';
  if (role === 'publicKey' && kind !== 'pk')
    return 'This is not a publishable key, which starts with pk_. It is shown to visitors, so it must be no secret.';
  if (role === 'secret' && kind === 'pk')
    return 'This is a publishable key. The secret key starts with sk_ or rk_.';
  if (mode === 'test' && environment === 'live')
    return 'This is a Stripe test key, which moves no real money. It belongs to the sandbox; the live environment needs a live key.';
  if (mode === 'live' && environment === 'sandbox')
    return 'This is a Stripe live key, which moves real money. It belongs to the live environment; the sandbox needs a test key.';
  return undefined;
}

/** Whoever has a client secret can confirm its payment, so none is kept in text from Stripe. */
export const withoutSecrets = (text: string): string =>
  text
    .replace(/("client_secret"\s*:\s*")[^"\\]*"/g, '$1removed"')
    .replace(/(?<=[A-Za-z0-9])_secret_[A-Za-z0-9]+/g, '_secret_removed');

/** An error's text, without the ends of the key that Stripe repeats in it, or a buyer's address. */
export const fitToShow = (text: string, key: string): string =>
  withoutSecrets(text)
    .replaceAll(key, '[key]')
    .replace(/\b[sr]k_(?:test|live)_[\w*.…]*[\w*…]|\w*\*{3,}\w*/g, '[key]')
    .replace(/[^\s'"@]{1,64}@(?!stripe\.com)[\w.-]*\w/g, '[address]');
