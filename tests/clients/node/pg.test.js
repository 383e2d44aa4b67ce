import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import pg from 'pg';
import pgvector from 'pgvector/pg';
import { indexScan, items, schema, target, values } from './items.js';

const client = new pg.Client(process.env.DATABASE_URL);
await client.connect();
await client.query(`CREATE EXTENSION IF NOT EXISTS vector; CREATE SCHEMA pg; SET search_path = pg, public; ${schema}`);
await pgvector.registerTypes(client);
after(() => client.end());

const search = 'SELECT id FROM items WHERE category = ANY($1) ORDER BY embedding <-> $2 LIMIT $3';

async function nearest(categories = [0, 1, 2]) {
  const { rows } = await client.query({ name: 'search', text: search, values: [categories, target, 3] });
  return rows.map((row) => row.id);
}

test('life of a table', async () => {
  const columns = ['id', 'category', 'embedding'].map((name) => items.map((item) => item[name]));
  const loaded = await client.query('INSERT INTO items SELECT * FROM unnest($1::int[], $2::int[], $3::vector[])', columns);
  assert.equal(loaded.rowCount, 300);

  assert.deepEqual(await nearest(), [10, 11, 9]);
  assert.deepEqual(await nearest([0]), [9, 12, 6]);
  assert.match(JSON.stringify((await client.query(`EXPLAIN ${search}`, [[0, 1, 2], target, 3])).rows), indexScan);

  const moved = await client.query('UPDATE items SET embedding = $1 WHERE id = $2 RETURNING embedding', [target, 200]);
  assert.deepEqual(moved.rows, [{ embedding: [10.25, 0, 1] }]);
  await client.query('DELETE FROM items WHERE id IN ($1, $2)', [10, 11]);
  await assert.rejects(client.query('INSERT INTO items VALUES ($1, 0)', [9]), { code: '23505', constraint: 'items_pkey' });
  assert.deepEqual(await nearest(), [200, 9, 12]);

  const paged = await client.query({ text: 'SELECT id FROM items WHERE id > $1', values: [0], rows: 50 });
  assert.equal(paged.rows.length, 298);
});

test('values come back unchanged', async () => {
  for (const [type, value] of Object.entries(values)) {
    assert.deepEqual((await client.query(`SELECT $1::${type} AS value`, [value])).rows, [{ value }]);
  }
});
