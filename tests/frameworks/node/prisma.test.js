import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { PrismaPg } from '@prisma/adapter-pg';
import { column, embedding, ids, nearest, project, tables, target, url } from './job.js';

const { dir, run } = project('prisma', 'prisma');
const first = readFileSync(join(dir, 'schema.prisma'), 'utf8');
const second = first.replace('  LIVE\n', '  LIVE\n  SOLD\n').replace('VarChar(40)', 'VarChar(80)');
const empty = first.slice(0, first.indexOf('enum Status'));

// migrate writes the steps from one schema to another as a migration, and deploys it.
function migrate(name, from, to) {
  writeFileSync(join(dir, 'before.prisma'), from);
  writeFileSync(join(dir, 'schema.prisma'), to);
  const steps = run('migrate', 'diff', '--from-schema-datamodel=before.prisma', '--to-schema-datamodel=schema.prisma', '--script');
  // Prisma's schema cannot say these, so its users write them into the migration.
  const edited = steps.replace('"embedding" vector', '"embedding" vector(3)').replace('("embedding")', ' USING hnsw (embedding vector_l2_ops)');
  mkdirSync(join(dir, 'migrations', name), { recursive: true });
  writeFileSync(join(dir, 'migrations', name, 'migration.sql'), `CREATE EXTENSION IF NOT EXISTS vector;\n${edited}`);
  run('migrate', 'deploy');
}

const push = () => run('db', 'push', '--skip-generate');

test('migrates up, and finds no difference', async () => {
  migrate('1_create', empty, first);
  assert.deepEqual(await tables(), ['Item', 'Shop', '_prisma_migrations']);
  assert.deepEqual(await column("SELECT indexname FROM pg_indexes WHERE indexdef LIKE '%hnsw%'"), ['Item_embedding_idx']);
  assert.match(push(), /already in sync/);
});

test('introspects', () => {
  const definitions = (schema) => schema.match(/^(model|enum) [^]*?^}/gm).flatMap((text) => text.split('\n'));
  const lines = (schema) => definitions(schema).map((line) => line.replace(/\s+/g, ' ')).sort();
  assert.deepEqual(lines(run('db', 'pull', '--print')), lines(first));
});

test('writes and searches', async (t) => {
  run('generate');
  const { PrismaClient } = createRequire(join(dir, 'main.js'))('./client');
  const db = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) });
  t.after(() => db.$disconnect());

  const items = { createMany: { data: ids.map((id) => ({ title: `item ${id}`, details: { id } })) } };
  const shop = await db.shop.create({ data: { name: 'corner', items } });
  await assert.rejects(db.shop.create({ data: { name: 'corner' } }), { code: 'P2002' });
  await db.$transaction(ids.map((id) => db.$executeRaw`UPDATE "Item" SET embedding = ${JSON.stringify(embedding(id))}::vector WHERE id = ${id}`));
  await db.item.upsert({ where: { id: 7 }, create: { shopId: shop.id }, update: { status: 'LIVE', tags: { push: 'b' } } });

  const where = { status: 'LIVE', details: { path: ['id'], equals: 7 }, title: { contains: 'ITEM', mode: 'insensitive' } };
  const [item] = await db.item.findMany({ where, include: { shop: true } });
  assert.deepEqual([item.id, item.tags, item.stock, item.shop.name], [7, ['a', 'b'], -1n, 'corner']);
  const counts = await db.item.groupBy({ by: ['status'], _count: true, orderBy: { status: 'asc' } });
  assert.deepEqual(counts, [{ status: 'DRAFT', _count: 49 }, { status: 'LIVE', _count: 1 }]);

  const found = await db.$queryRaw`SELECT embedding::text FROM "Item" ORDER BY embedding <-> ${JSON.stringify(target)}::vector LIMIT 3`;
  assert.deepEqual(found.map((row) => JSON.parse(row.embedding)), nearest.map(embedding));
});

test('adds to an enum, and takes from it', async () => {
  const labels = () => column('SELECT unnest(enum_range(NULL::"Status"))::text');
  migrate('2_sold', first, second);
  assert.deepEqual(await labels(), ['DRAFT', 'LIVE', 'SOLD']);
  migrate('3_unsold', second, first);
  assert.deepEqual(await labels(), ['DRAFT', 'LIVE']);
  assert.match(push(), /already in sync/);
});

// Prisma has no down migrations, so this one goes forward to an empty schema.
test('migrates down', async () => {
  migrate('4_drop', first, empty);
  assert.deepEqual(await tables(), ['_prisma_migrations']);
});
