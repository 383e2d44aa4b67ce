module.exports = {
  async up(db, Sequelize) {
    await db.sequelize.query('CREATE EXTENSION IF NOT EXISTS vector');
    await db.createTable('shops', {
      id: { type: Sequelize.INTEGER, primaryKey: true, autoIncrement: true },
      name: { type: Sequelize.STRING(40), allowNull: false, unique: true, comment: "the shop's name" },
    });
    await db.createTable('items', {
      id: { type: Sequelize.INTEGER, primaryKey: true, autoIncrement: true },
      shopId: { type: Sequelize.INTEGER, references: { model: 'shops', key: 'id' }, onDelete: 'CASCADE' },
      status: { type: Sequelize.ENUM('draft', 'live'), allowNull: false, defaultValue: 'draft' },
      details: Sequelize.JSONB,
      embedding: 'vector(3)',
    });
    await db.addIndex('items', ['embedding'], { using: 'hnsw', operator: 'vector_l2_ops' });
  },
  async down(db) {
    await db.dropTable('items');
    await db.dropTable('shops');
    await db.dropAllEnums();
  },
};
