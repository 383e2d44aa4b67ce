class AddShops < ActiveRecord::Migration[6.1]
  disable_ddl_transaction!

  def change
    rename_table :stores, :shops
    add_reference :items, :shop, foreign_key: { on_delete: :cascade }
    change_column_default :items, :price, from: 1.5, to: 2.5
    reversible do |direction|
      direction.up { add_index :items, "lower(title)", name: "items_title", where: "price > 1", algorithm: :concurrently }
      direction.down { remove_index :items, name: "items_title", algorithm: :concurrently }
    end
    add_index :items, %i[price created_at], order: { created_at: :desc }
  end
end
