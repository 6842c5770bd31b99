// Loaded into Strapi's process, which it kills when a statement that matches TEST_KILL_AT has run.
const fs = require('node:fs');
const { Client } = require('knex');

const { query } = Client.prototype;
const fatal = new RegExp(process.env.TEST_KILL_AT, 'i');

Client.prototype.query = async function (connection, statement) {
  const result = await query.call(this, connection, statement);
  if (fatal.test(statement.sql ?? statement)) {
    fs.writeSync(2, 'Killed on purpose.');
    process.kill(process.pid, 'SIGKILL');
  }
  return result;
};
