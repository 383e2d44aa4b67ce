ActiveRecord::Schema.define(version: 2) do

  # These are extensions that must be enabled in order to support this database
  enable_extension "plpgsql"
  enable_extension "vector"

  create_table "items", force: :cascade do |t|
    t.string "title", default: "it's new", comment: "Shown in lists"
    t.decimal "price", precision: 8, scale: 2, default: "2.5"
    t.text "tags", default: [], array: true
    t.jsonb "details", default: {}
    t.interval "warranty", default: "P1Y"
    t.vector "embedding", limit: 3
    t.datetime "created_at", precision: 6, null: false
    t.datetime "updated_at", precision: 6, null: false
    t.bigint "shop_id"
    t.index "lower((title)::text)", name: "items_title", where: "(price > (1)::numeric)"
    t.index ["details"], name: "index_items_on_details", using: :gin
    t.index ["embedding"], name: "index_items_on_embedding", opclass: :vector_l2_ops, using: :hnsw
    t.index ["price", "created_at"], name: "index_items_on_price_and_created_at", order: { created_at: :desc }
    t.index ["shop_id"], name: "index_items_on_shop_id"
    t.check_constraint "price > (0)::numeric", name: "items_price"
  end

  create_table "shops", comment: "Who sells", force: :cascade do |t|
    t.string "name", limit: 40, null: false
    t.uuid "key", default: -> { "gen_random_uuid()" }
    t.index ["name"], name: "index_shops_on_name", unique: true
  end

  add_foreign_key "items", "shops", on_delete: :cascade
end
