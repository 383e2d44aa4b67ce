import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { DataSource, EntitySchema } from 'typeorm';
import { embedding, ids, nearest, tables, target, url } from './job.js';

const Shop = new EntitySchema({
  name: 'shop',
  columns: {
    id: { type: 'uuid', primary: true, generated: 'uuid' },
    name: { type: 'varchar', length: 40, unique: true, comment: "the shop's name" },
  },
});

const item = (statuses) =>
  new EntitySchema({
    name: 'item',
    columns: {
      id: { type: 'int', primary: true, generated: true },
      status: { type: 'enum', enum: statuses, nullable: true },
      size: { type: 'enum', enum: ['small', 'large'], default: 'small' },
      price: { type: 'numeric', precision: 8, scale: 2, default: () => '1.5' },
      doubled: { type: 'numeric', generatedType: 'STORED', asExpression: 'price * 2' },
      tags: { type: 'text', array: true, default: [] },
      details: { type: 'jsonb', default: {} },
      created: { type: 'timestamptz', createDate: true },
      embedding: { type: 'vector', length: 3, nullable: true },
    },
    relations: { shop: { type: 'many-to-one', target: 'shop', onDelete: 'CASCADE' } },
    indices: [{ columns: ['status', 'created'], where: 'price > 1' }, { name: 'item_embedding', synchronize: false }],
    checks: [{ expression: 'price > 0' }],
  });

const connect = (statuses) => new DataSource({ type: 'postgres', url, entities: [Shop, item(statuses)] }).initialize();

// difference is what "typeorm migration:generate" writes into a migration.
const difference = (source) => source.driver.createSchemaBuilder().log();

async function migration(source, name) {
  const { upQueries, downQueries } = await difference(source);
  const runAll = async (runner, queries) => {
    for (const { query, parameters } of queries) await runner.query(query, parameters);
  };
  return { name, up: (runner) => runAll(runner, upQueries), down: (runner) => runAll(runner, downQueries.toReversed()) };
}

let first, second;
before(async () => {
  first = await connect(['draft', 'live']);
  second = await connect(['draft', 'live', 'sold']);
});
after(() => Promise.all([first.destroy(), second.destroy()]));

test('migrates up, and finds no difference', async () => {
  first.migrations.push(await migration(first, 'Create1700000000001'));
  await first.runMigrations();
  await first.query('CREATE INDEX item_embedding ON item USING hnsw (embedding vector_l2_ops)');
  assert.deepEqual((await difference(first)).upQueries, []);
});

test('writes', async () => {
  const shop = await first.getRepository('shop').save({ name: 'corner' });
  const items = first.getRepository('item');
  await items.save(ids.map((id) => ({ shop, embedding: embedding(id) })));
  await items.upsert({ id: 7, shop, status: 'live' }, ['id']);
  const [found, count] = await items.findAndCount({ where: { status: 'live' }, relations: { shop: true }, take: 5 });
  assert.deepEqual([count, found[0].shop.name, found[0].doubled], [1, 'corner', '3.00']);
});

test('searches', async () => {
  const query = first.getRepository('item').createQueryBuilder().orderBy('embedding <-> :target').limit(3);
  const found = await query.setParameters({ target: JSON.stringify(target) }).getMany();
  assert.deepEqual(found.map((item) => item.embedding), nearest.map(embedding));
});

test('changes an enum', async () => {
  second.migrations.push(...first.migrations, await migration(second, 'Sold1700000000002'));
  await second.runMigrations();
  await second.getRepository('item').update(8, { status: 'sold' });
  assert.deepEqual((await difference(second)).upQueries, []);
  await second.getRepository('item').delete({ status: 'sold' });
});

test('migrates down', async () => {
  await second.undoLastMigration();
  assert.deepEqual((await difference(first)).upQueries, []);
  await second.undoLastMigration();
  assert.deepEqual(await tables(), ['migrations', 'typeorm_metadata']);
});

test('synchronizes, and drops the schema', async () => {
  await second.synchronize();
  await second.dropDatabase();
  assert.deepEqual(await tables(), []);
});
