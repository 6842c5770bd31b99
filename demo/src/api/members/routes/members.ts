const route = {
  method: 'GET',
  path: '/members',
  handler: 'members.read',
  config: { policies: [{ name: 'plugin::pay-now.has-access', config: { tier: 'basic' } }] },
};

// Strapi does not start with a route whose policy is missing, and tests disable the plugin.
export default { routes: process.env.PAY_NOW_ENABLED === 'false' ? [] : [route] };
