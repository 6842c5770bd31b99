import { MAX_GIFT_DAYS } from './access';
import { reviewRequest } from './actions';
import { text, wholeNumber } from './fields';
import { blankable } from './people';
import { MAX_MONTHS } from './storefront';

const name = () => text(255).trim().min(1, 'This is required.');

export const endAccessRequest = reviewRequest.extend({ user: name(), product: name() });

export const giveAccessRequest = endAccessRequest
  .extend({
    months: blankable(wholeNumber(1, MAX_MONTHS)),
    days: blankable(wholeNumber(1, MAX_GIFT_DAYS)),
  })
  .refine(({ months, days }) => (months === null) !== (days === null), {
    path: ['months'],
    error: 'Give either months or days.',
  });
