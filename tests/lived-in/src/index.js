const { randomUUID } = require('node:crypto');
const fs = require('node:fs/promises');
const path = require('node:path');

module.exports = {
  async bootstrap({ strapi }) {
    // Strapi's default provider would contact real mail servers.
    const folder = path.resolve(strapi.dirs.app.root, process.env.MAILBOX ?? '.tmp/mailbox');
    strapi.plugin('email').provider = {
      async send(message) {
        await fs.mkdir(folder, { recursive: true });
        const file = path.join(folder, `${Date.now()}-${randomUUID()}`);
        await fs.writeFile(file, JSON.stringify(message));
        await fs.rename(file, `${file}.json`);
      },
    };

    const locales = strapi.plugin('i18n').service('locales');
    if (!(await locales.findByCode('de'))) await locales.create({ code: 'de', name: 'German' });
  },
};
