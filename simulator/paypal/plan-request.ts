import { z } from 'zod';

import { amountSchema } from './amounts';

export const planRequest = z.object({
  product_id: z.string(),
  name: z.string().min(1).max(127),
  status: z.enum(['CREATED', 'INACTIVE', 'ACTIVE']).default('ACTIVE'),
  billing_cycles: z
    .array(
      z.object({
        tenure_type: z.enum(['TRIAL', 'REGULAR']),
        sequence: z.int(),
        total_cycles: z.int().default(1),
        frequency: z.object({
          interval_unit: z.enum(['DAY', 'WEEK', 'MONTH', 'YEAR']),
          interval_count: z.int().min(1).max(365).default(1),
        }),
        pricing_scheme: z.object({ fixed_price: amountSchema }).optional(),
      }),
    )
    .min(1)
    .max(3),
  payment_preferences: z.object({
    auto_bill_outstanding: z.boolean().optional(),
    payment_failure_threshold: z.int().default(0),
    setup_fee: amountSchema.optional(),
  }),
});
export type PlanRequest = z.infer<typeof planRequest>;
