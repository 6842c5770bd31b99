import { recordType } from './define';

/** A mailed link to a buyer's account page. Its token is not stored. */
export const accountLink = recordType({
  singularName: 'account-link',
  pluralName: 'account-links',
  displayName: 'Account link',
  attributes: {
    tokenHash: { type: 'string', private: true },
    address: { type: 'string', private: true },
    expiresAt: { type: 'biginteger', private: true },
    turn: { type: 'string', private: true },
    claimedBy: { type: 'string', private: true },
  },
  indexes: {
    token: { columns: ['token_hash'], type: 'unique' },
    turn: { columns: ['turn'], type: 'unique' },
    expires: { columns: ['expires_at'] },
  },
});
