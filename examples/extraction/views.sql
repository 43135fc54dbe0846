-- Flat DuckDB views of an arcmill output. Name the folder first:
--   SET VARIABLE parsed = 'parsed';
-- A row's key is (model, source, doc_id, sent_index). Words count from 1, and the root is 0.

CREATE OR REPLACE VIEW sentences AS
SELECT * FROM read_parquet(
    getvariable('parsed') || '/**/*.parquet', hive_partitioning = true, hive_types = {'model': VARCHAR}
);

CREATE OR REPLACE VIEW words AS
SELECT model, source, doc_id, sent_index, generate_subscripts(tokens, 1) AS word, unnest(tokens, recursive := true)
FROM sentences;

CREATE OR REPLACE VIEW arcs AS
SELECT
    model, source, doc_id, sent_index, arc.*,
    tokens[arc.head] AS head_word, -- NULL for the root
    tokens[arc.dependent] AS dependent_word
FROM (SELECT *, unnest(arcs) AS arc FROM sentences);

-- The empty half of the union supplies the column to a folder that was written without it.
CREATE OR REPLACE VIEW entities AS
SELECT model, source, doc_id, sent_index, entity.*, tokens[entity.head] AS head_word
FROM (
    SELECT *, unnest(entities) AS entity
    FROM (
        SELECT * FROM sentences
        UNION ALL BY NAME
        SELECT NULL::STRUCT(type VARCHAR, start INTEGER, "end" INTEGER, head INTEGER, text VARCHAR)[] AS entities WHERE false
    )
);

CREATE OR REPLACE VIEW traces AS
SELECT
    model, source, doc_id, sent_index, trace.*,
    tokens[trace.governor] AS governor_word,
    tokens[trace.referent] AS referent_word,
    CASE WHEN trace.antecedent_start < trace.antecedent_end THEN
        text[tokens[trace.antecedent_start + 1].char_start + 1 : tokens[trace.antecedent_end].char_end]
    END AS antecedent
FROM (SELECT *, unnest(traces) AS trace FROM sentences);
