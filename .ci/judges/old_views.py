"""The SQL files in examples/ work on an output of each schema, although the older ones lack columns."""

from pathlib import Path

import duckdb

for schema in (1, 2, 3):
    with duckdb.connect() as database:
        database.execute(f"SET VARIABLE parsed = 'internal/table/output/testdata/v{schema}'")
        for name in ("views.sql", "triples.sql"):
            database.execute(Path("examples/extraction", name).read_text())
        assert database.sql("SELECT * FROM words").fetchall(), "the fixture has words"
        for query, since in (
            ("SELECT type, text, head_word.form, value FROM entities", 2),
            ("SELECT text, chain, referent, confidence, head_word.form FROM mentions", 3),
            ("SELECT text, speaker FROM quotes", 3),
        ):
            assert bool(database.sql(query).fetchall()) == (schema >= since), f"schema {schema}: {query}"
        for view in ("arcs", "traces", "triples"):
            database.sql(f"SELECT * FROM {view}").fetchall()
