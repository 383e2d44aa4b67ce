import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { eq, l2Distance, relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { items, shops } from './drizzle/schema.js';
import { column, embedding, ids, nearest, project, tables, target, url } from './job.js';

const { dir, run } = project('drizzle', 'drizzle-kit');
const schemaFile = join(dir, 'schema.js');

const shopItems = relations(shops, ({ many }) => ({ items: many(items) }));
const itemShop = relations(items, ({ one }) => ({ shop: one(shops, { fields: [items.shop], references: [shops.id] }) }));
const db = drizzle(url, { schema: { shops, items, shopItems, itemShop } });
after(() => db.$client.end());

test('migrates up', async () => {
  await column('CREATE EXTENSION vector');
  run('generate');
  run('migrate');
  assert.deepEqual(await tables(), ['items', 'shops']);
});

test('finds no difference', () => {
  assert.match(run('push', '--verbose'), /No changes detected/);
});

test('introspects', () => {
  run('pull', '--dialect=postgresql', `--url=${url}`, '--out=pulled');
  const pulled = readFileSync(join(dir, 'pulled/schema.ts'), 'utf8');
  for (const part of [
    `pgEnum("status", ['draft', 'live'])`,
    `status: status().default('draft').notNull()`,
    'embedding: vector({ dimensions: 3 })',
    'generatedAlwaysAsIdentity',
    '.using("hnsw", table.embedding.asc().nullsLast().op("vector_l2_ops"))',
    'check("items_price", sql`price > (0)::numeric`)',
    '.onDelete("cascade")',
  ]) {
    assert.ok(pulled.includes(part), `${part} is not in\n${pulled}`);
  }
});

test('writes', async () => {
  await db.transaction(async (tx) => {
    const [shop] = await tx.insert(shops).values({ name: 'corner' }).returning();
    await tx.insert(items).values(ids.map((id) => ({ shop: shop.id, tags: ['a'], embedding: embedding(id) })));
  });
  await db.insert(items).values({ id: 7 }).onConflictDoUpdate({ target: items.id, set: { status: 'live' } });
  const found = await db.query.shops.findFirst({ with: { items: { where: eq(items.status, 'live') } } });
  assert.deepEqual(found.items.map((item) => item.embedding), [embedding(7)]);
});

test('searches', async () => {
  const found = await db.select().from(items).orderBy(l2Distance(items.embedding, target)).limit(3);
  assert.deepEqual(found.map((item) => item.id), nearest);
});

test('changes an enum', async () => {
  writeFileSync(schemaFile, readFileSync(schemaFile, 'utf8').replace("['draft', 'live']", "['live', 'draft', 'sold']"));
  run('generate');
  run('migrate');
  assert.deepEqual(await column('SELECT enum_range(NULL::status)::text'), ['{live,draft,sold}']);
  assert.match(run('push', '--verbose'), /No changes detected/);
});

// Drizzle has no down migrations, so this one goes forward to an empty schema.
test('migrates down', async () => {
  writeFileSync(schemaFile, 'export {};');
  run('generate');
  run('migrate');
  assert.deepEqual(await tables(), []);
});
