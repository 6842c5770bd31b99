// Lets Node run the benchmarks and the tests' helpers from their TypeScript.
const { transformFileSync } = require('@swc/core');

const options = {
  jsc: { target: 'es2022', parser: { syntax: 'typescript' } },
  module: { type: 'commonjs' },
};
require.extensions['.ts'] = (module, file) =>
  module._compile(transformFileSync(file, options).code, file);
