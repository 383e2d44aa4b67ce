import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Kysely, PostgresDialect, sql } from 'kysely';
import { Migrator, NO_MIGRATIONS } from 'kysely/migration';
import pg from 'pg';
import pgvector from 'pgvector/kysely';
import { embedding, ids, nearest, target, url } from './job.js';

const items = {
  async up(db) {
    await sql`CREATE EXTENSION IF NOT EXISTS vector`.execute(db);
    await db.schema.createTable('items').addColumn('id', 'serial', (id) => id.primaryKey()).addColumn('embedding', sql`vector(3)`).execute();
    await db.schema.createIndex('items_embedding').on('items').using('hnsw').expression(sql`embedding vector_l2_ops`).execute();
  },
  down: (db) => db.schema.dropTable('items').execute(),
};

test('migrates, introspects, writes and searches', async (t) => {
  const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }) });
  t.after(() => db.destroy());
  const migrator = new Migrator({ db, provider: { getMigrations: async () => ({ items }) } });
  assert.ifError((await migrator.migrateToLatest()).error);
  const [table] = await db.introspection.getTables();
  assert.deepEqual(table.columns.map((c) => [c.name, c.dataType, c.isAutoIncrementing]), [['id', 'int4', true], ['embedding', 'vector', false]]);
  await db.insertInto('items').values(ids.map((id) => ({ embedding: pgvector.toSql(embedding(id)) }))).execute();
  const found = await db.selectFrom('items').select('id').orderBy(pgvector.l2Distance('embedding', target)).limit(3).execute();
  assert.deepEqual(found.map((item) => item.id), nearest);
  assert.ifError((await migrator.migrateTo(NO_MIGRATIONS)).error);
  assert.deepEqual(await db.introspection.getTables(), []);
});
