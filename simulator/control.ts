import { z } from 'zod';

import { badControl } from './http';

/** A control whose input is checked, since it may come over HTTP. */
export function control<Schema extends z.ZodType, Result>(
  schema: Schema,
  act: (input: z.output<Schema>) => Result,
): (input: z.input<Schema>) => Result {
  return (input) => {
    const result = schema.safeParse(input);
    if (!result.success) throw badControl(z.prettifyError(result.error));
    return act(result.data);
  };
}
