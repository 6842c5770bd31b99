import { parse } from 'csv-parse/sync';

import type { Site } from './site';

export async function downloadFrom(site: Site, path: string) {
  const response = await fetch(`${site.app.url}/pay-now/exports/${path}`, {
    headers: { Authorization: `Bearer ${site.admin.token}` },
  });
  const bytes = Buffer.from(await response.arrayBuffer());
  const rows: any[] = parse(bytes, {
    bom: true,
    columns: true,
    delimiter: path.includes('semicolon') ? ';' : ',',
  });
  return { bytes, rows, headers: response.headers };
}
