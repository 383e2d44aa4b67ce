# Rails' ActiveRecord, through the calls that its db: tasks and its test runner make.
require "active_record"
require "active_record/fixtures"
require "minitest/autorun"
require "tmpdir"

ActiveRecord::Base.establish_connection(ENV.fetch("DATABASE_URL"))
ActiveRecord::Migration.verbose = false

# This is how the neighbor gem teaches Rails the vector type.
class VectorType < ActiveRecord::Type::String
  def type = :vector
end

adapter = ActiveRecord::ConnectionAdapters::PostgreSQLAdapter
adapter::NATIVE_DATABASE_TYPES[:vector] = { name: "vector" }
ActiveRecord::ConnectionAdapters::PostgreSQL::TableDefinition.send(:define_column_methods, :vector)
adapter.prepend(Module.new do
  def initialize_type_map(map = type_map)
    super
    register_class_with_limit(map, "vector", VectorType)
  end
end)

class Shop < ActiveRecord::Base
  has_many :items
end

class Item < ActiveRecord::Base
  belongs_to :shop
  attribute :warranty, :interval
end

class RailsTest < Minitest::Test
  def db = ActiveRecord::Base.connection

  def migrations = ActiveRecord::MigrationContext.new("migrate", ActiveRecord::SchemaMigration)

  def dump = ActiveRecord::SchemaDumper.dump(db, StringIO.new).string

  def setup = migrations.migrate

  def teardown
    migrations.migrate(0)
    assert_equal %w[ar_internal_metadata schema_migrations], db.tables.sort
  end

  def test_the_dump_is_the_one_that_postgresql_gives
    assert_equal File.read("schema.rb"), dump.sub(/\A(#.*\n)+\n/, "")
  end

  def test_the_dump_loads
    before = dump
    load "./schema.rb"
    assert_equal before, dump
  end

  def test_writes_and_searches
    shop = Shop.create!(name: "corner")
    assert_raises(ActiveRecord::RecordNotUnique) { Shop.create!(name: "corner") }
    assert_equal shop, Shop.create_or_find_by!(name: "corner")
    now = Time.now
    Item.insert_all!((1..50).map { |id| { id: id, shop_id: shop.id, embedding: "[#{id},0,1]", created_at: now, updated_at: now } })
    Item.find(7).with_lock { Item.update(7, tags: %w[a b], details: { size: 2 }, warranty: 1.year + 2.days + 90.seconds) }

    item = Item.includes(:shop).find_by!("details @> ?", { size: 2 }.to_json)
    assert_equal ["corner", %w[a b], "P1Y2DT1M30S"], [item.shop.name, item.tags, item.warranty.iso8601]
    assert_equal [10, 11, 9], shop.items.order(Arel.sql("embedding <-> '[10.25,0,1]'")).limit(3).pluck(:id)
    assert db.case_insensitive_comparison(Shop.arel_table[:name], "Corner").to_sql.start_with?("LOWER")
  end

  # Fixtures load in any order, with the foreign keys' triggers disabled.
  def test_fixtures
    Dir.mktmpdir do |dir|
      File.write("#{dir}/items.yml", "lamp:\n  shop: corner\n")
      File.write("#{dir}/shops.yml", "corner:\n  name: corner\n")
      ActiveRecord::FixtureSet.create_fixtures(dir, %w[items shops], "items" => Item, "shops" => Shop)
    end
    assert_equal "corner", Item.first.shop.name
    assert_equal Shop.first.id + 1, Shop.create!(name: "next").id
    assert_raises(ActiveRecord::InvalidForeignKey) { Item.create!(shop_id: -1) }
    db.truncate_tables("items", "shops")
    assert_equal 0, Shop.count
  end
end
