module.exports = {
  async up(db, Sequelize) {
    await db.addColumn('items', 'size', Sequelize.ENUM('small', 'large'));
    await db.changeColumn('shops', 'name', { type: Sequelize.STRING(80), allowNull: false });
  },
  async down(db) {
    await db.removeColumn('items', 'size');
  },
};
