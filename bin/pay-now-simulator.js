#!/usr/bin/env node
require('../dist/simulator/index.js')
  .runCommand(process.argv.slice(2))
  .catch((error) => {
    console.error(`pay-now-simulator: ${error.message}`);
    process.exitCode = 1;
  });
