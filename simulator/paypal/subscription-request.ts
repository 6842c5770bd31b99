import { z } from 'zod';

const context = z.object({
  return_url: z.url(),
  cancel_url: z.url(),
  shipping_preference: z.enum(['GET_FROM_FILE', 'NO_SHIPPING']).optional(),
  user_action: z.enum(['CONTINUE', 'SUBSCRIBE_NOW']).optional(),
});
export type SubscriptionContext = z.infer<typeof context>;

export const planChoice = z.object({ plan_id: z.string(), application_context: context });
export const subscribeRequest = planChoice.extend({
  custom_id: z.string().max(127).optional(),
  start_time: z.iso.datetime().optional(),
});
