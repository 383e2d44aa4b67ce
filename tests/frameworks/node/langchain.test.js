import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PGVectorStore } from '@langchain/community/vectorstores/pgvector';
import { embeddings, ids, nearest, url } from './job.js';

test('stores, searches and deletes documents', async (t) => {
  const store = await PGVectorStore.initialize(embeddings, {
    postgresConnectionOptions: { connectionString: url },
    tableName: 'documents',
    collectionTableName: 'collections',
    collectionName: 'shop',
    dimensions: 3,
  });
  t.after(() => store.end());
  await store.createHnswIndex({ dimensions: 3 });
  await store.addDocuments(ids.map((id) => ({ pageContent: `item ${id}`, metadata: { id, odd: id % 2 } })));
  const search = async (filter) => (await store.similaritySearch('item 10.25', 3, filter)).map((document) => document.metadata.id);
  assert.deepEqual(await search(), nearest);
  assert.deepEqual(await search({ odd: 1 }), [11, 9, 13]);
  await store.delete({ filter: { odd: 1 } });
  assert.deepEqual(await search(), [10, 12, 8]);
});
