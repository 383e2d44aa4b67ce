import { PrismaPg } from '@prisma/adapter-pg';
import { ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import pg from 'pg';
import { defineConfig } from 'prisma/config';

const { CHAR, TEXT } = pg.types.builtins;
const NAME = 19;

// Prisma's native schema engine is not on npm, so its commands use the WebAssembly one, through
// the adapter. That lacks the catalogs' types name and "char", on PostgreSQL too. This adds them.
class Adapter extends PrismaPg {
  async connect() {
    const db = await super.connect();
    const { queryRaw } = db;
    db.queryRaw = async (query) => {
      const { fields, rows } = await db.performIO(query);
      const readable = fields.map((field) => ([CHAR, NAME].includes(field.dataTypeID) ? { ...field, dataTypeID: TEXT } : field));
      const result = await queryRaw.call({ performIO: () => ({ fields: readable, rows }) }, query);
      const columnTypes = result.columnTypes.map((type, i) => (fields[i].dataTypeID === CHAR ? ColumnTypeEnum.Character : type));
      return { ...result, columnTypes };
    };
    return db;
  }
}

export default defineConfig({
  experimental: { adapter: true },
  engine: 'js',
  schema: 'schema.prisma',
  adapter: async () => new Adapter({ connectionString: process.env.DATABASE_URL, allowExitOnIdle: true }),
});
