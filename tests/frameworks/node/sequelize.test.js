import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import pgvector from 'pgvector/sequelize';
import { DataTypes, Sequelize, UniqueConstraintError } from 'sequelize';
import { column, embedding, ids, nearest, project, tables, target, url } from './job.js';

const { run } = project('sequelize', 'sequelize');

pgvector.registerTypes(Sequelize);
const sequelize = new Sequelize(url, { logging: false, define: { timestamps: false } });
const db = sequelize.getQueryInterface();
after(() => sequelize.close());

const Shop = sequelize.define('shop', { name: { type: DataTypes.STRING(80), allowNull: false, unique: true } });
const Item = sequelize.define('item', {
  status: { type: DataTypes.ENUM('draft', 'live', 'sold'), allowNull: false, defaultValue: 'draft' },
  size: DataTypes.ENUM('small', 'large'),
  details: DataTypes.JSONB,
  embedding: DataTypes.VECTOR(3),
});
Shop.hasMany(Item, { onDelete: 'CASCADE' });

test('migrates up', () => {
  run('db:migrate');
  assert.match(run('db:migrate:status'), /up 1-create-items.cjs\nup 2-add-size.cjs/);
});

test('introspects', async () => {
  assert.deepEqual((await db.showAllTables()).sort(), ['SequelizeMeta', 'items', 'shops']);
  assert.equal((await db.describeTable('shops')).name.comment, "the shop's name");
  const { id, status } = await db.describeTable('items');
  assert.deepEqual([id.primaryKey, status.defaultValue, status.special], [true, 'draft', ['draft', 'live']]);
  assert.deepEqual((await db.showIndex('items')).map((index) => index.name), ['items_embedding', 'items_pkey']);
  const [key] = await db.getForeignKeyReferencesForTable('items');
  assert.deepEqual([key.columnName, key.referencedTableName], ['shopId', 'shops']);
});

test('alters the tables to match the models', async () => {
  await sequelize.sync({ alter: true });
  assert.deepEqual((await db.describeTable('items')).status.special, ['draft', 'live', 'sold']);
});

test('writes', async () => {
  const [shop, created] = await Shop.findOrCreate({ where: { name: 'corner' } });
  const [, again] = await Shop.findOrCreate({ where: { name: 'corner' } });
  assert.deepEqual([created, again], [true, false]);
  await assert.rejects(Shop.create({ name: 'corner' }), UniqueConstraintError);
  // This loses the race that findOrCreate guards against, with a function that catches the violation.
  await sequelize.transaction(async (transaction) => {
    await assert.rejects(Shop.create({ name: 'corner' }, { transaction, exception: true }), UniqueConstraintError);
    assert.equal(await Shop.count({ transaction }), 1);
  });
  await Item.bulkCreate(ids.map((id) => ({ shopId: shop.id, details: { id }, embedding: embedding(id) })));
  await Item.upsert({ id: 7, status: 'sold' });
  const found = await Shop.findOne({ include: { model: Item, where: { status: 'sold', details: { id: 7 } } } });
  assert.deepEqual(found.items.map((item) => item.embedding), [embedding(7)]);
});

test('searches', async () => {
  const items = await Item.findAll({ order: pgvector.l2Distance('embedding', target, sequelize), limit: 3 });
  assert.deepEqual(items.map((item) => item.id), nearest);
});

test('migrates down', async () => {
  run('db:migrate:undo:all');
  assert.deepEqual(await tables(), ['SequelizeMeta']);
  assert.deepEqual(await column('SELECT enumlabel FROM pg_enum'), []);
});
