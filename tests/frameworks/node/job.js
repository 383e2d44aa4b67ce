// What the jobs share.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';

export const url = process.env.DATABASE_URL;

export const ids = Array.from({ length: 50 }, (_, n) => n + 1);
export const embedding = (id) => [id, 0, 1];
export const target = [10.25, 0, 1];
export const nearest = [10, 11, 9];

// An embedding model for texts such as "item 7". Under cosine distance too, near numbers are near.
export const embed = (text) => {
  const angle = Number(text.match(/[\d.]+/)[0]) / 50;
  return [Math.cos(angle), Math.sin(angle), 0];
};
export const embeddings = {
  embedQuery: async (text) => embed(text),
  embedDocuments: async (texts) => texts.map(embed),
};

// column runs a query on a connection of its own, and returns its first column.
export async function column(text) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    const { rows } = await client.query({ text, rowMode: 'array' });
    return rows.map((row) => row[0]);
  } finally {
    await client.end();
  }
}

export const tables = () => column("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1");

// project copies a folder to where a tool may write in it. It returns the copy,
// and a function that runs the tool there and returns its output.
export function project(folder, tool) {
  const dir = mkdtempSync(join(tmpdir(), folder));
  cpSync(join(import.meta.dirname, folder), dir, { recursive: true });
  symlinkSync(join(import.meta.dirname, 'node_modules'), join(dir, 'node_modules'));
  const run = (...args) => {
    try {
      return execFileSync(join(dir, 'node_modules/.bin', tool), args, { cwd: dir, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`);
    }
  };
  return { dir, run };
}
