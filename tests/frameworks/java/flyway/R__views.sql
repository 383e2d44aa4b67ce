CREATE OR REPLACE VIEW live_items AS SELECT id, embedding FROM items WHERE status = 'live';
