"""Functions of the form that Supabase's guides to hybrid search and to LangChain have users create."""

import json

from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed

SCHEMA = f"""
create schema extensions;
create extension vector with schema extensions;
set search_path = public, extensions;
create table documents (
  id bigint primary key generated always as identity,
  content text,
  metadata jsonb,
  fts tsvector generated always as (to_tsvector('english', content)) stored,
  embedding extensions.vector({DIMENSIONS})
);
create index on documents using gin (fts);
create index on documents using hnsw (embedding vector_ip_ops);

create or replace function hybrid_search(
  query_text text, query_embedding extensions.vector({DIMENSIONS}), match_count int,
  full_text_weight float = 1, semantic_weight float = 1, rrf_k int = 50
) returns setof documents language sql as $$
  with full_text as (
    select id, row_number() over (order by ts_rank_cd(fts, websearch_to_tsquery(query_text)) desc) as rank_ix
    from documents where fts @@ websearch_to_tsquery(query_text)
    order by rank_ix limit least(match_count, 30) * 2
  ), semantic as (
    select id, row_number() over (order by embedding <#> query_embedding) as rank_ix
    from documents
    order by rank_ix limit least(match_count, 30) * 2
  )
  select documents.*
  from full_text
    full outer join semantic on full_text.id = semantic.id
    join documents on coalesce(full_text.id, semantic.id) = documents.id
  order by coalesce(1.0 / (rrf_k + full_text.rank_ix), 0.0) * full_text_weight
    + coalesce(1.0 / (rrf_k + semantic.rank_ix), 0.0) * semantic_weight desc
  limit least(match_count, 30)
$$;

create function match_documents(
  query_embedding extensions.vector({DIMENSIONS}), match_count int default null, filter jsonb default '{{}}'
) returns table (id bigint, content text, metadata jsonb, similarity float) language plpgsql as $$
#variable_conflict use_column
begin
  return query
  select id, content, metadata, 1 - (documents.embedding <=> query_embedding) as similarity
  from documents where metadata @> filter
  order by documents.embedding <=> query_embedding limit match_count;
end;
$$;
"""


def test_documented_functions(conn):
    conn.execute(SCHEMA)
    conn.cursor().executemany(
        "insert into documents (content, metadata, embedding) values (%s, %s, %s)",
        [(text, json.dumps({"half": i % 2}), str(embed(text))) for i, text in enumerate(DOCUMENTS)],
    )

    def search(query):
        call = "select content, ordinality from hybrid_search(%s, %s, 4, full_text_weight => 1.5) with ordinality"
        return conn.execute(call, (query, str(embed(query)))).fetchall()

    rankings = {query: search(query) for query in [*QUERIES, '"refund policy" -gift']}
    call = "select content, similarity from match_documents(%s, 3, %s)"
    rankings["match_documents"] = conn.execute(call, (str(embed(QUERIES[0])), '{"half": 1}')).fetchall()
    conn.execute("delete from documents where id = 4")
    rankings["after a delete"] = search(QUERIES[0])
    check("supabase", rankings)
