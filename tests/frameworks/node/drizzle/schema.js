import { sql } from 'drizzle-orm';
import { check, index, integer, jsonb, numeric, pgEnum, pgTable, serial, text, timestamp, uuid, varchar, vector } from 'drizzle-orm/pg-core';

export const status = pgEnum('status', ['draft', 'live']);

export const shops = pgTable('shops', {
  id: integer().primaryKey().generatedAlwaysAsIdentity(),
  key: uuid().notNull().defaultRandom(),
  name: varchar({ length: 40 }).notNull().unique(),
});

export const items = pgTable(
  'items',
  {
    id: serial().primaryKey(),
    shop: integer().references(() => shops.id, { onDelete: 'cascade' }),
    status: status().notNull().default('draft'),
    title: text().default('new'),
    price: numeric({ precision: 8, scale: 2 }).default('1.50'),
    tags: text().array(),
    details: jsonb().default({}),
    created: timestamp({ withTimezone: true }).defaultNow(),
    embedding: vector({ dimensions: 3 }),
  },
  (table) => [
    index('items_embedding').using('hnsw', table.embedding.op('vector_l2_ops')).with({ m: '8' }),
    index('items_recent').on(table.shop, table.created.desc()),
    check('items_price', sql`${table.price} > 0`),
  ],
);
