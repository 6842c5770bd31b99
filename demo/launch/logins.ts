import type { Core } from '@strapi/strapi';

export const LOGINS = [
  { firstname: 'Admin', email: 'admin@example.com', role: 'strapi-super-admin' },
  { firstname: 'Editor', email: 'editor@example.com', role: 'strapi-editor' },
];

export async function createLogins(strapi: Core.Strapi, password: string): Promise<void> {
  for (const { role: code, ...user } of LOGINS) {
    if (await strapi.db.query('admin::user').count({ where: { email: user.email } })) continue;
    const role = (await strapi.db.query('admin::role').findOne({ where: { code } })) as {
      id: number;
    };
    await strapi
      .service('admin::user')
      .create({ ...user, password, isActive: true, registrationToken: null, roles: [role.id] });
  }
}
