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

-- In the next three views, the empty half of the union supplies what a folder of an older schema lacks.
CREATE OR REPLACE VIEW entities AS
SELECT
    model, source, doc_id, sent_index, entity.type, entity.start, entity."end", entity.head, entity.text,
    tokens[entity.head] AS head_word, entity.value
FROM (
    SELECT *, unnest(entities) AS entity
    FROM (
        SELECT * FROM sentences
        UNION ALL BY NAME
        SELECT NULL::STRUCT(type VARCHAR, start INTEGER, "end" INTEGER, head INTEGER, text VARCHAR, value VARCHAR)[] AS entities
        WHERE false
    )
);

-- A chain's key is (model, source, doc_id, chain).
CREATE OR REPLACE VIEW mentions AS
SELECT
    model, source, doc_id, sent_index, mention.*,
    text[tokens[mention.start + 1].char_start + 1 : tokens[mention."end"].char_end] AS text,
    tokens[mention.head] AS head_word
FROM (
    SELECT *, unnest(mentions) AS mention
    FROM (
        SELECT * FROM sentences
        UNION ALL BY NAME
        SELECT NULL::STRUCT(start INTEGER, "end" INTEGER, head INTEGER, chain BIGINT, referent VARCHAR, confidence FLOAT)[] AS mentions
        WHERE false
    )
);

CREATE OR REPLACE VIEW quotes AS
SELECT
    model, source, doc_id, sent_index, quote.*,
    text[tokens[quote.start + 1].char_start + 1 : tokens[quote."end"].char_end] AS text
FROM (
    SELECT *, unnest(quotes) AS quote
    FROM (
        SELECT * FROM sentences
        UNION ALL BY NAME
        SELECT NULL::STRUCT(start INTEGER, "end" INTEGER, speaker VARCHAR)[] AS quotes WHERE false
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
