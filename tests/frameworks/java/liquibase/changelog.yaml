databaseChangeLog:
  - changeSet:
      id: extension
      author: test
      changes:
        - sql: CREATE EXTENSION IF NOT EXISTS vector
      rollback: DROP EXTENSION vector
  - changeSet:
      id: tables
      author: test
      preConditions:
        - not:
            - tableExists: {tableName: items}
      changes:
        - createSequence: {sequenceName: tickets, startValue: 100, incrementBy: 5}
        - createTable:
            tableName: shops
            remarks: Who sells
            columns:
              - column: {name: id, type: bigint, autoIncrement: true, constraints: {primaryKey: true}}
              - column: {name: name, type: varchar(40), constraints: {nullable: false, unique: true}}
        - createTable:
            tableName: items
            columns:
              - column: {name: id, type: int, autoIncrement: true, constraints: {primaryKey: true}}
              - column: {name: shop, type: bigint, constraints: {foreignKeyName: items_shop, references: shops(id)}}
              - column: {name: order, type: "decimal(8,2)", defaultValueNumeric: 1.5}
              - column: {name: created, type: timestamp, defaultValueComputed: now()}
              - column: {name: embedding, type: vector(3)}
        - createIndex:
            tableName: items
            indexName: items_recent
            columns:
              - column: {name: shop}
              - column: {name: created, descending: true}
        - createView: {viewName: names, selectQuery: SELECT name FROM shops}
  - changeSet:
      id: rows
      author: test
      changes:
        - insert:
            tableName: shops
            columns:
              - column: {name: name, value: corner}
        - sql: CREATE INDEX items_embedding ON items USING hnsw (embedding vector_l2_ops)
        - sql: INSERT INTO items (shop, embedding) SELECT 1, ARRAY[i, 0, 1]::vector FROM generate_series(1, 50) i
      rollback: DROP INDEX items_embedding; TRUNCATE items, shops
