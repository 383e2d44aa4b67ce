import assert from 'node:assert/strict';
import { test } from 'node:test';
import knex from 'knex';
import pgvector from 'pgvector/knex';
import { embedding, ids, nearest, tables, target, url } from './job.js';

const migration = {
  async up(db) {
    await db.schema.createExtensionIfNotExists('vector');
    await db.schema.createTable('items', (table) => {
      table.increments();
      table.enu('status', ['draft', 'live']).defaultTo('draft');
      table.timestamps(true, true);
      table.vector('embedding', 3);
      table.index(db.raw('embedding vector_l2_ops'), 'items_embedding', 'hnsw');
    });
  },
  down: (db) => db.schema.dropTable('items'),
};
const migrationSource = { getMigrations: async () => ['items'], getMigrationName: String, getMigration: async () => migration };

test('migrates, introspects, writes and searches', async (t) => {
  const db = knex({ client: 'pg', connection: url, migrations: { migrationSource } });
  t.after(() => db.destroy());
  await db.migrate.latest();
  assert.equal((await db('items').columnInfo()).status.defaultValue, "'draft'::text");
  await db('items').insert(ids.map((id) => ({ embedding: pgvector.toSql(embedding(id)) })));
  assert.deepEqual(await db('items').orderBy(db.l2Distance('embedding', target)).limit(3).pluck('id'), nearest);
  await db.migrate.rollback();
  assert.deepEqual(await tables(), ['knex_migrations', 'knex_migrations_lock']);
});
