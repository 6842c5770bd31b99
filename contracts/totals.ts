/** Which of a subscription's charges a code covers. */
export const DURATIONS = ['once', 'forever'] as const;

/** In a shipping rate: every country that no other rate names. */
export const EVERYWHERE = '*';

export interface TaxLine {
  name: string | null;
  percent: string;
  net: string;
  amount: string;
}

export interface TaxDetail {
  /** What the buyer said. */
  country: string;
  region: string | null;
  /** Whether the tax is inside the prices, and so not added to them. */
  included: boolean;
  rates: TaxLine[];
  /** What the provider says of the payer, or else of where the goods go. */
  reportedCountry: string | null;
  /** The provider names another country than the buyer did. */
  differs: boolean;
}

/** What a checkout would cost. */
export interface Quote {
  subtotal: string;
  discount: string;
  shipping: string;
  tax: string;
  amount: string;
  currency: string;
  code: string | null;
  /** Then `tax` is a part of the other amounts. */
  taxIncluded: boolean;
  rates: TaxLine[];
  /** For a recurring price, of which the rest is the first charge: each later one. */
  recurring: string | null;
}

export type DocumentKind = 'receipt' | 'credit_note' | 'correction';

/** A numbered PDF. Its link expires. */
export interface DocumentLink {
  kind: DocumentKind;
  number: string;
  issuedAt: string;
  url: string;
}

/** In the environment in use. */
export interface CodeUses {
  used: number;
  reserved: number;
}
