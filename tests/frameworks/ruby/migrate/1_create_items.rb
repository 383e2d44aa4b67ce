class CreateItems < ActiveRecord::Migration[6.1]
  def change
    enable_extension "vector"
    create_table :stores, comment: "Who sells" do |t|
      t.string :name, limit: 40, null: false, index: { unique: true }
      t.uuid :key, default: -> { "gen_random_uuid()" }
    end
    create_table :items do |t|
      t.string :title, default: "it's new", comment: "Shown in lists"
      t.decimal :price, precision: 8, scale: 2, default: 1.5
      t.text :tags, array: true, default: []
      t.jsonb :details, default: {}, index: { using: :gin }
      t.interval :warranty, default: "P1Y"
      t.vector :embedding, limit: 3
      t.timestamps
      t.check_constraint "price > 0", name: "items_price"
    end
    add_index :items, :embedding, using: :hnsw, opclass: :vector_l2_ops
  end
end
