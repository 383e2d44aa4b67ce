-- This follows application.sql.
CREATE EXTENSION vector SCHEMA public;
SET ROLE desk_owner;
ALTER TABLE tickets ADD embedding vector(3);
UPDATE tickets SET embedding = ARRAY[id::int, 1, 1];
CREATE INDEX tickets_embedding ON tickets USING hnsw (embedding vector_cosine_ops) WITH (m = 8);
CREATE FUNCTION similar_tickets(query vector, most int) RETURNS SETOF tickets LANGUAGE plpgsql STABLE SET search_path = desk, public AS $$
BEGIN
  RETURN QUERY SELECT * FROM tickets ORDER BY embedding <=> query LIMIT most;
END $$;
CREATE MATERIALIZED VIEW topics AS SELECT tenant_id, avg(embedding)::vector(3) AS centre FROM tickets WHERE embedding <=> '[1,1,1]' < 1 GROUP BY tenant_id;
CREATE INDEX topics_centre ON topics USING hnsw (centre vector_l2_ops);
RESET ROLE;
