import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PgVector, PostgresStore } from '@mastra/pg';
import { embed, ids, nearest, url } from './job.js';

async function open(t) {
  const storage = new PostgresStore({ id: 'test', connectionString: url });
  t.after(() => storage.close());
  await storage.init();
  return storage;
}

test('the storage keeps threads and messages', async (t) => {
  const memory = await (await open(t)).getStore('memory');
  const now = new Date();
  await memory.saveThread({ thread: { id: 'one', resourceId: 'ann', title: 'First', metadata: { topic: 'a' }, createdAt: now, updatedAt: now } });
  const content = { format: 2, parts: [{ type: 'text', text: 'hello' }] };
  await memory.saveMessages({ messages: [{ id: 'm', threadId: 'one', resourceId: 'ann', role: 'user', content, createdAt: now }] });
  await memory.updateThread({ id: 'one', title: 'Renamed', metadata: { read: true } });
  const { threads } = await memory.listThreads({ filter: { resourceId: 'ann', metadata: { topic: 'a' } } });
  assert.deepEqual(threads.map((thread) => [thread.title, thread.metadata]), [['Renamed', { topic: 'a', read: true }]]);
  const { messages } = await memory.listMessages({ threadId: 'one' });
  assert.deepEqual(messages.map((message) => message.content), [content]);
  await memory.deleteThread({ threadId: 'one' });
  assert.equal(await memory.getThreadById({ threadId: 'one' }), null);
});

test('the storage starts again on its tables, and keeps workflows and traces', async (t) => {
  const storage = await open(t);
  const workflows = await storage.getStore('workflows');
  const run = { workflowName: 'order', runId: 'r' };
  await workflows.persistWorkflowSnapshot({ ...run, snapshot: { status: 'running', context: {} } });
  await workflows.persistWorkflowSnapshot({ ...run, snapshot: { status: 'success', context: {} } });
  assert.equal((await workflows.loadWorkflowSnapshot(run)).status, 'success');
  assert.equal((await workflows.listWorkflowRuns({ status: 'success' })).total, 1);

  // A trigger gives a span its timestamps.
  const traces = await storage.getStore('observability');
  await traces.createSpan({ span: { traceId: 't', spanId: 's', name: 'run', spanType: 'agent_run', isEvent: false, startedAt: new Date() } });
  const { spans } = await traces.getTrace({ traceId: 't' });
  assert.ok(Math.abs(spans[0].createdAt - Date.now()) < 3600_000, `created at ${spans[0].createdAt}`);
});

test('the vector store indexes and searches', async (t) => {
  const vectors = new PgVector({ id: 'test', connectionString: url });
  t.after(() => vectors.disconnect());
  const indexName = 'items';
  await vectors.createIndex({ indexName, dimension: 3, indexConfig: { type: 'hnsw', hnsw: { m: 8, efConstruction: 32 } } });
  await vectors.upsert({ indexName, ids: ids.map(String), vectors: ids.map((id) => embed(`${id}`)), metadata: ids.map((id) => ({ odd: id % 2 })) });
  const { type, metric, dimension, count, config } = await vectors.describeIndex({ indexName });
  assert.deepEqual([type, metric, dimension, count, config], ['hnsw', 'cosine', 3, ids.length, { m: 8, efConstruction: 32 }]);
  const search = async (filter) => (await vectors.query({ indexName, queryVector: embed('10.25'), topK: 3, filter })).map((item) => Number(item.id));
  assert.deepEqual(await search(), nearest);
  assert.deepEqual(await search({ odd: { $gt: 0 } }), [11, 9, 13]);
  await vectors.deleteIndex({ indexName });
  assert.deepEqual(await vectors.listIndexes(), []);
});
