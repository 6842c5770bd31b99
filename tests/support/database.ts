import { randomBytes } from 'node:crypto';
import path from 'node:path';

import knex from 'knex';

export const CLIENT = process.env.DATABASE_CLIENT ?? 'sqlite';

async function administer(client: string, database: string, statement: string) {
  const { env } = process;
  const isPostgres = client === 'postgres';
  const db = knex({
    client: isPostgres ? 'pg' : 'mysql2',
    connection: {
      host: env.DATABASE_HOST ?? '127.0.0.1',
      port: Number(env.DATABASE_PORT ?? (isPostgres ? 5432 : 3306)),
      user: env.DATABASE_USERNAME ?? 'root',
      password: env.DATABASE_PASSWORD ?? '',
      database: isPostgres ? database : undefined,
    },
  });
  await db.raw(statement).finally(() => db.destroy());
}

/** An empty database of its own, on the server that Strapi's usual variables name. */
export async function createDatabase(folder: string, client = CLIENT) {
  if (client === 'sqlite') {
    const env = { DATABASE_CLIENT: client, DATABASE_FILENAME: path.join(folder, 'data.db') };
    return { env, drop: async () => {} };
  }
  const isPostgres = client === 'postgres';
  const name = `pay_now_test_${randomBytes(6).toString('hex')}`;
  const home = process.env.DATABASE_NAME ?? 'postgres';
  await administer(
    client,
    home,
    `create database ${name} ${isPostgres ? '' : 'character set utf8mb4'}`,
  );
  const schema = process.env.DATABASE_SCHEMA;
  if (isPostgres && schema)
    await administer(client, name, `create schema if not exists "${schema}"`);
  return {
    env: { DATABASE_CLIENT: client, DATABASE_NAME: name },
    drop: () =>
      administer(client, home, `drop database ${name} ${isPostgres ? 'with (force)' : ''}`),
  };
}
