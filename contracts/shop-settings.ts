import { string, text, webAddress, yesOrNo } from './fields';
import { blankable, line, postalAddress } from './people';
import { forEach, SHOP_SWITCHES } from './settings';

/** Gives `#rrggbb`. */
const colour = () =>
  string()
    .trim()
    .regex(/^#?([\da-f]{3}){1,2}$/i, 'This must be a colour like #2f6846.')
    .transform((typed) => {
      const digits = typed.replace('#', '').toLowerCase();
      return `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`;
    });

const imageAddress = () =>
  text(2000)
    .trim()
    .refine(
      (value) => /^\/[^/\\\s]\S*$/.test(value) || webAddress().safeParse(value).success,
      'This must be an address like https://shop.example/logo.png or /uploads/logo.png.',
    );

/** The same in the admin and in the configuration. */
export const shopSettings = () => ({
  ...forEach(SHOP_SWITCHES, () => yesOrNo().nullable()),
  sellerName: blankable(line(200)),
  sellerAddress: blankable(postalAddress()),
  sellerTaxId: blankable(line(100)),
  documentNote: blankable(text(1000).trim()),
  logoUrl: blankable(imageAddress()),
  brandColor: blankable(colour()),
});
