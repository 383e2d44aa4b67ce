import assert from 'node:assert/strict';
import { test } from 'node:test';
import { emptyCheckpoint } from '@langchain/langgraph-checkpoint';
import { PostgresSaver } from '@langchain/langgraph-checkpoint-postgres';
import { PostgresStore } from '@langchain/langgraph-checkpoint-postgres/store';
import { column, embeddings, ids, nearest, url } from './job.js';

test('the checkpointer saves, lists and deletes a thread', async (t) => {
  const saver = PostgresSaver.fromConnString(url);
  t.after(() => saver.end());
  await saver.setup();
  const thread = { configurable: { thread_id: 'one' } };
  const checkpoint = { ...emptyCheckpoint(), channel_values: { said: ['hello'] }, channel_versions: { said: 1 } };
  const saved = await saver.put(thread, checkpoint, { source: 'input', step: 0, parents: {} }, { said: 1 });
  await saver.putWrites(saved, [['said', 'again']], 'task');
  const [found] = await Array.fromAsync(saver.list(thread, { filter: { source: 'input' } }));
  assert.deepEqual([found.checkpoint.channel_values, found.pendingWrites], [{ said: ['hello'] }, [['task', 'said', 'again']]]);
  await saver.deleteThread('one');
  assert.equal(await saver.getTuple(thread), undefined);
});

test('the store keeps and searches memories', async (t) => {
  const store = PostgresStore.fromConnString(url, { index: { dims: 3, embed: embeddings, fields: ['text'] }, ttl: { defaultTtl: 60 } });
  t.after(() => store.stop());
  await store.setup();
  await store.setup();
  const namespace = ['shop', 'items'];
  for (const id of ids) await store.put(namespace, String(id), { text: `item ${id}`, odd: id % 2 });
  const search = async (options) => {
    const found = await store.search(['shop'], { query: 'item 10.25', mode: 'vector', limit: 3, ...options });
    return found.map((item) => Number(item.key));
  };
  assert.deepEqual(await search(), nearest);
  assert.deepEqual(await search({ filter: { odd: { $gt: 0 } } }), [11, 9, 13]);
  assert.deepEqual(await search({ query: 'item 10', mode: 'text' }), [10]);
  assert.equal((await search({ query: 'item 10', mode: 'hybrid' }))[0], 10);
  assert.deepEqual(await store.listNamespaces(), [namespace]);

  // Its trigger sets updated_at.
  assert.deepEqual(await column("UPDATE store SET updated_at = '2000-01-01' WHERE key = '7' RETURNING updated_at = now()"), [true]);
  await store.delete(namespace, '10');
  assert.equal(await store.get(namespace, '10'), null);
  assert.equal(await store.sweepExpiredItems(), 0);
  assert.equal((await store.getStats()).totalItems, ids.length - 1);
});
