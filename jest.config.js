const project = (name) => ({
  displayName: name,
  testEnvironment: 'node',
  roots: [`<rootDir>/tests/${name}`],
  testRegex: '\\.test\\.ts$',
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }],
  },
  setupFiles: ['<rootDir>/tests/support/seed.ts'],
  setupFilesAfterEnv: ['<rootDir>/tests/support/clean-up.ts'],
});

module.exports = {
  projects: ['unit', 'integration', 'host', 'conformance', 'chaos', 'life', 'upgrade'].map(project),
  testTimeout: 120_000,
  // One more than the cores of the smallest machine, since tests also wait.
  maxWorkers: 3,
};
