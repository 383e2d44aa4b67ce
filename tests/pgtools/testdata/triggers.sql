CREATE TABLE shops (id integer PRIMARY KEY, name text, edits integer DEFAULT 0);
CREATE TABLE sales (shop integer REFERENCES shops, amount numeric);
INSERT INTO shops VALUES (1, 'north'), (2, 'south');
INSERT INTO sales VALUES (1, 2.5), (1, 4), (2, 1);

CREATE FUNCTION count_edit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.edits := NEW.edits + 1;
    RETURN NEW;
END $$;
CREATE FUNCTION ignore() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
CREATE TRIGGER edited BEFORE INSERT OR UPDATE OF name, id ON shops FOR EACH ROW WHEN (NEW.name <> '') EXECUTE FUNCTION count_edit();
CREATE TRIGGER "Changed" AFTER UPDATE ON shops FOR EACH ROW WHEN (OLD.* IS DISTINCT FROM NEW.*) EXECUTE FUNCTION ignore('it''s', 2);
CREATE TRIGGER emptied AFTER DELETE OR TRUNCATE ON shops EXECUTE FUNCTION ignore();
CREATE TRIGGER copied AFTER INSERT ON shops EXECUTE FUNCTION ignore();
ALTER TABLE shops ENABLE ALWAYS TRIGGER "Changed", DISABLE TRIGGER emptied, ENABLE REPLICA TRIGGER copied;
COMMENT ON TRIGGER edited ON shops IS 'counts edits';

-- The names sort against the order in which the views must be refreshed.
CREATE MATERIALIZED VIEW totals AS SELECT shop, sum(amount) AS total FROM sales GROUP BY shop;
CREATE UNIQUE INDEX totals_shop ON totals (shop);
CREATE MATERIALIZED VIEW running WITH (fillfactor = 80) AS
    SELECT shop, sum(total) OVER (ORDER BY shop ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) AS total FROM totals;
CREATE MATERIALIZED VIEW later AS SELECT name FROM shops WITH NO DATA;
COMMENT ON MATERIALIZED VIEW totals IS 'by shop';
