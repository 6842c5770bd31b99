const UID = 'api::payment.payment';

// Given no `auth`, Strapi's sanitizers check no permission on what is populated.
async function handler(ctx) {
  const schema = strapi.getModel(UID);
  await strapi.contentAPI.validate.query(ctx.query, schema);
  const found = await strapi.documents(UID).findMany(ctx.query);
  ctx.body = { data: await strapi.contentAPI.sanitize.output(found, schema) };
}

module.exports = { routes: [{ method: 'GET', path: '/open', handler, config: { auth: false } }] };
