// With no authentication, Strapi checks no permission on what is populated either.
module.exports = {
  routes: [{ method: 'GET', path: '/open', handler: 'payment.find', config: { auth: false } }],
};
