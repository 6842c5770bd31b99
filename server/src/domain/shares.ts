// Exact arithmetic on minor units. Products of two amounts outgrow a double, so they are big integers.

export const sum = (amounts: number[]): number => amounts.reduce((all, each) => all + each, 0);

/** `amount × times ÷ over`, rounded half up to a multiple of `step`. */
export function fractionOf(amount: number, times: number, over: number, step = 1): number {
  const divisor = BigInt(over) * BigInt(step);
  return Number((2n * BigInt(amount) * BigInt(times) + divisor) / (2n * divisor)) * step;
}

/** Shares that add up to `total`. The largest remainders, and among those the first, get what is left over. */
export function spread(total: number, given: number[]): number[] {
  const weights = given.some(Boolean) ? given : given.map(() => 1);
  const whole = BigInt(sum(weights));
  const shares = weights.map((weight) => {
    const product = BigInt(total) * BigInt(weight);
    return { share: Number(product / whole), rest: product % whole };
  });
  const left = total - sum(shares.map(({ share }) => share));
  for (const each of shares.toSorted((a, b) => Number(b.rest - a.rest)).slice(0, left))
    each.share += 1;
  return shares.map(({ share }) => share);
}

export const MILLION = 1_000_000;

/** A percentage has at most four decimals. */
export const perMillion = (percent: string): number => Math.round(Number(percent) * 10_000);
