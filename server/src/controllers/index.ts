import { deliveries } from './deliveries';
import { payments } from './payments';
import { provider } from './provider';
import { settings } from './settings';
import { webhooks } from './webhooks';

export const controllers = { deliveries, payments, paypal: provider('paypal'), settings, webhooks };
