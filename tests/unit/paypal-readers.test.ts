import { shipping } from '../../server/src/providers/paypal/order-reader';

test.each([
  ['C2', 'CN'],
  ['DE', 'DE'],
])("PayPal's %s in a shipping address is %s", (code, country) => {
  expect(shipping.parse({ address: { country_code: code } }).country).toBe(country);
});
