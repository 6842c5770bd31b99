import { randomBytes } from 'node:crypto';

import { HOUR, type Clock } from '../clock';
import { Refusal, type Reply, type Request } from '../http';
import { errorReply } from './errors';

const TOKEN_LIFE = 9 * HOUR;

const oauthError = (status: number, error: string, description: string): Refusal =>
  new Refusal({ status, body: { error, error_description: description } });

export class Auth {
  private readonly tokens = new Map<string, { account: string; expiresAt: number }>();

  constructor(
    private readonly clock: Clock,
    private readonly accounts?: Record<string, string>,
    private readonly tokenLifeMs = TOKEN_LIFE,
  ) {}

  issueToken(request: Request): Reply {
    const basic = /^Basic (.+)$/.exec(request.headers.authorization ?? '')?.[1] ?? '';
    const [, account, secret] =
      /^([^:]+):(.+)$/.exec(Buffer.from(basic, 'base64').toString()) ?? [];
    if (!account || (this.accounts && this.accounts[account] !== secret)) {
      throw oauthError(401, 'invalid_client', 'The client id or secret is wrong.');
    }
    if (new URLSearchParams(request.text).get('grant_type') !== 'client_credentials') {
      throw oauthError(400, 'unsupported_grant_type', 'Only client_credentials is supported.');
    }
    // As at PayPal, asking again gives the same token with what is left of its life.
    const now = this.clock.now();
    const [token, entry] = [...this.tokens].find(
      ([, held]) => held.account === account && held.expiresAt - now > this.tokenLifeMs / 4,
    ) ?? [`SIM${randomBytes(24).toString('hex')}`, { account, expiresAt: now + this.tokenLifeMs }];
    this.tokens.set(token, entry);
    const body = {
      scope: 'https://uri.paypal.com/services/payments/payment/authcapture',
      access_token: token,
      token_type: 'Bearer',
      app_id: 'APP-SIMULATOR',
      expires_in: Math.ceil((entry.expiresAt - now) / 1000),
      nonce: randomBytes(12).toString('hex'),
    };
    return { status: 200, body };
  }

  /** The client id that a request's token was given to. */
  accountOf(request: Request): string {
    const token = /^Bearer (.+)$/.exec(request.headers.authorization ?? '')?.[1];
    const entry = token ? this.tokens.get(token) : undefined;
    if (!entry || entry.expiresAt <= this.clock.now()) throw new Refusal(errorReply(401));
    return entry.account;
  }

  revokeTokens(): void {
    this.tokens.clear();
  }
}
