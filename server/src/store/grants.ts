import type { Core } from '@strapi/strapi';

import type { Environment } from '../../../contracts/plugin';
import { grant } from '../content-types/grant';
import { payment } from '../content-types/payment';
import type { Term } from '../domain/access';
import { KEPT_STATES } from '../domain/payment';
import { table, type Stored } from './table';

export interface GrantRow extends Stored, Term {
  userId: string;
  environment: Environment;
  paymentId: string;
}

export function grantStore(strapi: Core.Strapi) {
  const grants = table<GrantRow>(strapi, grant);
  const payments = table(strapi, payment);

  return {
    add: grants.insertAll,

    /** A refund ends its grant in the moment that it is stored, since the payment is asked here. */
    paidFor: (userId: string, environment: Environment): Promise<Term[]> =>
      grants.select((query) =>
        query.where({ user_id: userId, environment }).whereExists(
          payments
            .builder()
            .select('id')
            .whereRaw('?? = ??', [
              `${payment.schema.collectionName}.document_id`,
              `${grant.schema.collectionName}.payment_id`,
            ])
            .whereIn('state', [...KEPT_STATES]),
        ),
      ),
  };
}
