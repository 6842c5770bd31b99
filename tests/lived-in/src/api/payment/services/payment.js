module.exports = require('@strapi/strapi').factories.createCoreService('api::payment.payment');
