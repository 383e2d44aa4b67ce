import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { after, test } from 'node:test';
import postgres from 'postgres';
import { indexScan, items, schema, target, values } from './items.js';

const sql = postgres(process.env.DATABASE_URL, { max: 2, onnotice() {}, connection: { search_path: 'js, public' } });
await sql.unsafe(`CREATE EXTENSION IF NOT EXISTS vector SCHEMA public; CREATE SCHEMA js; ${schema}`);
after(() => sql.end());

const search = (categories) => sql`SELECT id FROM items WHERE category IN ${sql(categories)} ORDER BY embedding <-> ${target} LIMIT ${3}`;
const nearest = async (categories = [0, 1, 2]) => (await search(categories)).map((row) => row.id);

test('life of a table', async () => {
  await sql`INSERT INTO items ${sql(items.slice(0, 100))}`;
  const lines = items.slice(100).map((item) => `${Object.values(item).join('\t')}\n`);
  await sql.begin(async (sql) => pipeline(Readable.from(lines), await sql`COPY items FROM STDIN`.writable()));

  assert.deepEqual(await Promise.all([nearest(), nearest([0]), nearest()]), [[10, 11, 9], [9, 12, 6], [10, 11, 9]]);
  assert.match(JSON.stringify(await sql`EXPLAIN ${search([0, 1, 2])}`), indexScan);

  await sql.begin(async (sql) => {
    await sql`UPDATE items SET embedding = ${target} WHERE id = ${200}`;
    await assert.rejects(sql.savepoint((sql) => sql`INSERT INTO items VALUES (${9}, 0)`), { code: '23505' });
    assert.equal((await sql`DELETE FROM items WHERE id = ANY(${[10, 11]})`).count, 2);
  });
  assert.deepEqual(await nearest(), [200, 9, 12]);

  const pages = [];
  await sql`SELECT id FROM items`.cursor(200, (rows) => pages.push(rows.length));
  assert.deepEqual(pages, [200, 98]);
});

test('values come back unchanged', async () => {
  for (const [type, value] of Object.entries(values)) {
    assert.deepEqual([...(await sql`SELECT ${value}::${sql.unsafe(type)} AS value`)], [{ value }]);
  }
});
