import fs from 'node:fs';
import path from 'node:path';

import { ROOT } from '../support/instance';

const folder = path.resolve(ROOT, process.env.PROVIDER_DATA_DIR ?? '../shared');
if (!fs.existsSync(path.join(folder, 'paypal/openapi'))) {
  throw new Error(`No provider data in ${folder}. Set PROVIDER_DATA_DIR; see docs/testing.md.`);
}

export const bytes = (file: string) => fs.readFileSync(path.join(folder, file));
export const json = (file: string) => JSON.parse(bytes(file).toString());
export const names = (subfolder: string) => fs.readdirSync(path.join(folder, subfolder)).sort();
export const recorded = (name: string) => json(`paypal/responses/${name}.json`);
