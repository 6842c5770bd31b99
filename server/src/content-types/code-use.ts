import { recordType } from './define';

/** A use of a discount code, by a payment or a subscription. One that is released is deleted. */
export const codeUse = recordType({
  singularName: 'code-use',
  pluralName: 'code-uses',
  displayName: 'Use of a code',
  attributes: {
    discountId: { type: 'string' },
    environment: { type: 'string' },
    holderId: { type: 'string' },
    isTaken: { type: 'boolean' },
    userId: { type: 'string' },
    // Digests.
    emailKey: { type: 'string', private: true },
    buyerKey: { type: 'string', private: true },
  },
  indexes: {
    holder: { columns: ['holder_id'], type: 'unique' },
    user: { columns: ['discount_id', 'environment', 'user_id'] },
    email: { columns: ['email_key'] },
  },
});
