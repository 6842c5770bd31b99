import { json } from './data';

export const { resources: FIXTURES } = json('stripe/fixtures3.json');

const kindOf = (value: unknown) => (Array.isArray(value) ? 'list' : typeof value);
// The samples leave these out or open: a secret, free-form keys, and an error's optional parts.
const NOT_IN_SAMPLES =
  /\.(secret|metadata\.\w+|last_payment_error\.\w*code|shipping_details\.\w+)$|^event\.data\.object\./;

/** Where a value has a field that the sample lacks, or has another type than the sample's. */
export function differences(value: any, sample: any, at: string, seen: Set<string>): string[] {
  if (FIXTURES[value?.object] && at !== value.object) return check(value, seen);
  if (value === null || sample === null || NOT_IN_SAMPLES.test(at)) return [];
  if (kindOf(value) !== kindOf(sample)) return [`${at} is ${kindOf(value)}, not ${kindOf(sample)}`];
  if (Array.isArray(value))
    return value.flatMap((item) => differences(item, sample[0] ?? null, `${at}.0`, seen));
  return typeof value === 'object'
    ? Object.keys(value).flatMap((key) =>
        differences(value[key], sample[key], `${at}.${key}`, seen),
      )
    : [];
}

export function check(object: any, seen: Set<string>): string[] {
  if (object.object === 'list') return object.data.flatMap((item: any) => check(item, seen));
  seen.add(object.object);
  return differences(object, FIXTURES[object.object], object.object, seen);
}
