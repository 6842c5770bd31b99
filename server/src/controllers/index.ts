import { payments } from './payments';
import { returns } from './returns';
import { settings } from './settings';

export const controllers = { payments, paypal: returns('paypal'), settings };
