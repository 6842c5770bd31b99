// The process that a test's `strapi` command runs in.
const path = require('node:path');

process.on('exit', require('./module-cache').save);

// The command ends with the test's process, however that ends.
process.on('disconnect', () => process.exit(1));
process.channel.unref();

// Strapi's pull listens for a stage's data only after it has awaited the answer to `start`. When
// both arrive in one read, it misses the data and waits for ever. So each message gets its own turn.
const transfer = path.dirname(require.resolve('@strapi/data-transfer'));
const { prototype } = require(require.resolve('ws', { paths: [transfer] }));
const { setSocket } = prototype;
prototype.setSocket = function (socket, head, options) {
  setSocket.call(this, socket, head, { ...options, allowSynchronousEvents: false });
};

require('../../node_modules/@strapi/strapi/bin/strapi.js');
