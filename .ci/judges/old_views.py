"""The SQL files in examples/ work on an output of the first release, which has no column of entities."""

from pathlib import Path

import duckdb

with duckdb.connect() as database:
    database.execute("SET VARIABLE parsed = 'internal/table/output/testdata/v1'")
    for name in ("views.sql", "triples.sql"):
        database.execute(Path("examples/extraction", name).read_text())
    assert database.sql("SELECT type, text, head_word.form FROM entities").fetchall() == []
    assert database.sql("SELECT * FROM words").fetchall(), "the fixture has words"
    for view in ("arcs", "traces", "triples"):
        database.sql(f"SELECT * FROM {view}").fetchall()
