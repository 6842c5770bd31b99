import { randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import path from 'node:path';

/** An e-mail provider that writes each message to a folder, as JSON. */
export const mailbox = (folder: string) => ({
  async send(message: object): Promise<void> {
    const file = path.join(folder, `${Date.now()}-${randomUUID()}`);
    await mkdir(folder, { recursive: true });
    await writeFile(file, JSON.stringify(message, null, 2));
    await rename(file, `${file}.json`);
  },
});
