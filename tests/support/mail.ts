import fs from 'node:fs';
import path from 'node:path';

/** The messages that the demo app has written to a folder, oldest first. */
export function mailIn(folder: string): any[] {
  const mailbox = path.join(folder, 'mailbox');
  const names = fs.existsSync(mailbox) ? fs.readdirSync(mailbox).sort() : [];
  return names
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(fs.readFileSync(path.join(mailbox, name), 'utf8')));
}
