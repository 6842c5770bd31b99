import { Clock } from './clock';
import { Courier } from './courier';
import { Faults } from './faults';
import type { Exchange } from './http';
import { Auth } from './paypal/auth';
import { Books } from './paypal/books';
import { createSigner } from './paypal/signer';
import { announceTo } from './paypal/webhooks';
import { createRandom } from './random';
import { StripeBooks } from './stripe/books';
import { announceTo as announceStripeTo } from './stripe/webhooks';

export interface WorldOptions {
  /** Secrets by client id. Each id is an account of its own. Default: any pair is accepted. */
  accounts?: Record<string, string>;
  /** The Stripe secret keys to accept. Each is an account of its own. Default: any. */
  stripeKeys?: string[];
  /** Default: nine hours. */
  tokenSeconds?: number;
  /** Decides which calls and webhooks go wrong when a chance is set. */
  seed?: number;
  /** How far behind real time its clock starts. */
  secondsBehind?: number;
  /** The site's clock is moved with the simulator's, so Stripe's signatures have that time. */
  siteSharesClock?: boolean;
  /** An RSA private key in PEM, for signing PayPal's webhooks. Default: a new one, which takes a moment. */
  signingKey?: string;
}

export async function createWorld(url: string, options: WorldOptions) {
  const { accounts, tokenSeconds, seed = 1, secondsBehind = 0 } = options;
  const clock = new Clock();
  clock.advance(-secondsBehind * 1000);
  const random = createRandom(seed);
  const courier = new Courier(random);
  const signer = await createSigner(url, options.signingKey);
  const books = new Books(clock, url);
  books.announce = announceTo(courier, signer, books);
  const stripe = new StripeBooks(clock, url);
  stripe.announce = announceStripeTo(courier, stripe, () =>
    (options.siteSharesClock ? clock : Date).now(),
  );
  return {
    stripe,
    stripeKeys: options.stripeKeys,
    clock,
    courier,
    signer,
    books,
    faults: new Faults(random),
    exchanges: [] as Exchange[],
    auth: new Auth(clock, accounts, tokenSeconds && tokenSeconds * 1000),
  };
}

export type World = Awaited<ReturnType<typeof createWorld>>;
