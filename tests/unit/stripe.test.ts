import fc from 'fast-check';
import { minorDigits } from '../../contracts/money';
import { readEvent, SUBSCRIBED_TYPES } from '../../server/src/providers/stripe/events';
import { fitToShow, withoutSecrets } from '../../server/src/providers/stripe/keys';
import { CURRENCIES, toAmount, toMoney } from '../../server/src/providers/stripe/money';
import { verifyWebhook } from '../../server/src/providers/stripe/webhooks';

test("any chargeable amount is a whole number in Stripe's unit, and comes back the same", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.entries(CURRENCIES)),
      fc.nat(1e9),
      ([currency, decimals], steps) => {
        const money = { currency, minor: steps * 10 ** (minorDigits(currency) - decimals) };
        expect([
          Number.isInteger(toAmount(money)),
          toMoney(toAmount(money), currency.toLowerCase()),
        ]).toEqual([true, money]);
      },
    ),
    { numRuns: 2000 },
  );
});

test('any other figure is exact or nothing', () => {
  fc.assert(
    fc.property(
      fc.anything(),
      fc.oneof(fc.constantFrom('isk', 'usd'), fc.anything()),
      (amount, code) => {
        const money = toMoney(amount, code);
        return money === null || (Number.isSafeInteger(money.minor) && toAmount(money) === amount);
      },
    ),
  );
  expect(toMoney(150, 'isk')).toBeNull();
});

test('an event with any object is read, and any other text is refused without an error', () => {
  fc.assert(
    fc.property(fc.constantFrom(...SUBSCRIBED_TYPES), fc.jsonValue(), (type, object) => {
      expect(readEvent(JSON.stringify({ id: 'evt_1', type, data: { object } }))).toMatchObject({
        type,
        signal: expect.anything(),
      });
    }),
  );
  fc.assert(fc.property(fc.oneof(fc.string(), fc.json()), (text) => readEvent(text) === undefined));
});

test('no header but a signature is taken for one', async () => {
  const account = {
    environment: 'sandbox',
    publicKey: null,
    secret: null,
    webhookKey: 'whsec_1',
  } as const;
  const header = fc.oneof(
    fc.string(),
    fc.array(fc.string()),
    fc.constant(undefined),
    fc.string().map((text) => `t=${Math.floor(Date.now() / 1000)},v1=${text}`),
  );
  await fc.assert(
    fc.asyncProperty(header, fc.uint8Array(), async (value, bytes) => {
      const { verdict } = await verifyWebhook(
        { headers: { 'stripe-signature': value }, body: Buffer.from(bytes) },
        [account],
      );
      return verdict === 'forged';
    }),
  );
});

test('a client secret is removed wherever it stands, and the JSON stays JSON', () => {
  const body = {
    client_secret: 'pi_1_secret_abc',
    next_action: { url: 'https://x.test/?payment_intent_client_secret=pi_1_secret_abc&a=1' },
  };
  expect(JSON.parse(withoutSecrets(JSON.stringify(body, null, 2)))).toEqual({
    client_secret: 'removed',
    next_action: { url: 'https://x.test/?payment_intent_client_secret=pi_1_secret_removed&a=1' },
  });
});

test.each([
  ["Key 'rk_live_****Ab12Cd' lacks 'rak_charge_read'.", "Key '[key]' lacks 'rak_charge_read'."],
  ['Expired: sk_test_...Ab12.', 'Expired: [key].'],
  ['Not a key: past****1234', 'Not a key: [key]'],
  ['Not a key: pasted-1234', 'Not a key: [key]'],
  ['Bad: zoe@example.com. Ask help@stripe.com.', 'Bad: [address]. Ask help@stripe.com.'],
])("an error's words keep no part of a key, and no buyer's address: %s", (said, shown) => {
  expect(fitToShow(said, 'pasted-1234')).toBe(shown);
});
