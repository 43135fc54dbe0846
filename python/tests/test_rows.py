"""What a Parser gives, for each kind of data."""

import datetime
import itertools
import pickle
import shutil
import zoneinfo
from pathlib import Path
from typing import Any

import pandas
import polars
import pyarrow as pa
import pytest
from conftest import FIELDS, MODEL, PATTERN, RECORDS, STORY, assert_same, command, parse_by_command, read_folder

import arcmill

TABLE = pa.Table.from_pylist(RECORDS)


def test_rows_equal_the_command_lines(parser: arcmill.Parser, tmp_path: Path) -> None:
    # The long record has several passages, and the many short ones fill several requests.
    records = [*RECORDS, {"id": "long", "body": STORY * 3000, "day": "2024-03-05", "url": "g"}]
    records += [{"id": str(n), "body": f"She left {n}." + " " * 900, "day": None, "url": str(n)} for n in range(1500)]
    want = read_folder(parse_by_command(records, tmp_path))
    assert want["starts_passage"].to_pylist().count(True) > len(set(want["doc_id"].to_pylist()))
    assert_same(parser.parse(pa.Table.from_pylist(records), **FIELDS), want)


@pytest.mark.parametrize("kind", ["facts", "pattern", "tree", "rules"])
def test_answers_equal_the_command_lines(
    parser: arcmill.Parser, parsed: Path, rules: Path, tmp_path: Path, kind: str
) -> None:
    args, ask = {
        "facts": (["facts", "--min-confidence=0.5"], lambda d, **r: parser.facts(d, min_confidence=0.5, **r)),
        "pattern": (["match", PATTERN], lambda d, **r: parser.match(PATTERN, d, **r)),
        "tree": (["match", PATTERN, "--tree"], lambda d, **r: parser.match(PATTERN, d, tree=True, **r)),
        "rules": (["match", "--rules", rules], lambda d, **r: parser.match(d, rules=rules, **r)),
    }[kind]
    command(*args, parsed, "--out", tmp_path / "answers")
    want = read_folder(tmp_path / "answers")
    assert_same(ask(TABLE, **FIELDS), want)
    assert_same(ask(parsed), want, but=())
    assert_same(ask(read_folder(parsed)), want, but=("model",))
    assert_same(ask(read_folder(parsed).slice(1)), want.filter(_after_first(want)), but=("model",))
    assert set(want["model"].to_pylist()) == {parser.model_id}
    assert ask(TABLE.slice(0, 0), **FIELDS).schema == want.schema


def _after_first(answers: pa.Table) -> list[bool]:
    return [(row["doc_id"], row["sent_index"]) != ("story", 0) for row in answers.to_pylist()]


def test_a_path_is_parsed_as_by_the_command(parser: arcmill.Parser, parsed: Path) -> None:
    want = read_folder(parsed)
    assert_same(parser.parse(parsed), want, but=())
    assert_same(parser.parse(parsed.parent / "corpus.jsonl", **FIELDS), want.drop_columns("meta"), but=())
    with pytest.warns(UserWarning, match="is read as text"):
        assert "".join(parser.parse(str(parsed))["text"].to_pylist()) == str(parsed)


def test_a_folder_is_checked(parser: arcmill.Parser, parsed: Path, tmp_path: Path) -> None:
    folder = Path(shutil.copytree(parsed, tmp_path / "copy"))
    next(folder.glob("*/_SUCCESS")).unlink()
    with pytest.warns(UserWarning, match="not complete"):
        assert parser.facts(arcmill.Folder(str(folder))).num_rows > 0
    part = next(folder.glob("*/*.parquet"))
    part.write_bytes(part.read_bytes()[:-20])
    for ask in parser.facts, parser.parse:
        with pytest.raises(arcmill.Error, match=part.name):
            ask(folder)


TEXTS = ["She left.", None, "", "He stayed. It rained."]


@pytest.mark.parametrize(
    "make",
    [
        list,
        iter,
        pa.array,
        pandas.Series,
        polars.Series,
        lambda texts: pa.chunked_array([texts[:1], texts[1:]]),
        lambda texts: {"text": texts},
        lambda texts: pandas.DataFrame({"text": texts}, index=[9, 8, 7, 6]),
        lambda texts: pandas.DataFrame({"text": texts}, dtype=object),
        lambda texts: pandas.DataFrame({"text": texts}, dtype="category"),
        lambda texts: polars.DataFrame({"text": texts}),
        lambda texts: pa.table({"text": pa.array(texts, pa.string_view())}),
        lambda texts: pa.table({"text": texts}).to_reader(max_chunksize=1),
    ],
)
def test_each_kind_of_data_is_named_by_position(parser: arcmill.Parser, make: Any) -> None:
    assert parser.parse(make(TEXTS)).select(["doc_id", "text"]).to_pydict() == {
        "doc_id": ["0", "3", "3"],
        "text": ["She left.", "He stayed.", "It rained."],
    }
    assert parser.parse(make(TEXTS)).schema == parser.parse("A string.").schema == parser.parse([]).schema


def test_other_columns_keep_their_types(parser: arcmill.Parser) -> None:
    late = datetime.datetime(2024, 3, 5, 23, 30, tzinfo=zoneinfo.ZoneInfo("America/New_York"))
    others = {"stars": [4, None], "tags": [["a"], []], "seen": [late, late], "author": [{"name": "A"}, None]}
    columns = {"n": [7, 2**60], "text": ["She left. He stayed.", "It rained."], "at": [late, None], **others}
    for table in pa.table(columns), polars.DataFrame(columns):
        rows = parser.parse(table, id="n", date="at")
        assert rows["doc_id"].to_pylist() == ["7", "7", str(2**60)]
        assert rows["date"].to_pylist() == ["2024-03-05", "2024-03-05", None]
        assert rows["meta"].to_pylist() == pa.table(others).take([0, 0, 1]).to_pylist()
    viewed = pa.table({"text": ["She left."], "url": pa.array(["a"], pa.string_view())})
    assert parser.parse(viewed)["meta"].to_pylist() == [{"url": "a"}]
    assert parser.parse(pa.table(columns)).schema.field("meta").type == pa.struct(pa.table(columns).drop("text").schema)


@pytest.mark.parametrize("bad", [7, {"text": "x"}, "lone \ud800", b"\xff", "x" * (65 << 20)], ids=lambda b: f"{b!r:.9}")
def test_a_bad_record_is_named_or_collected(parser: arcmill.Parser, bad: Any) -> None:
    texts = ["She left.", bad, "He stayed."]
    frame = pandas.DataFrame({"id": ["a", "b", "c"], "text": pandas.Series(texts, dtype=object)})
    for data, reading, name in (texts, {}, "1"), (frame, {"id": "id"}, "b"):
        with pytest.raises(arcmill.BadRecord, match=f"record '{name}'") as raised:
            parser.parse(data, **reading)
        assert pickle.loads(pickle.dumps(raised.value)).record == name
        collected: list[arcmill.BadRecord] = []
        assert parser.parse(data, on_bad=collected.append, **reading)["text"].to_pylist() == texts[::2]
        assert [error.record for error in collected] == [name]


def test_a_record_without_its_id_and_a_damaged_row_are_bad(parser: arcmill.Parser, parsed: Path) -> None:
    with pytest.raises(arcmill.BadRecord, match="'id' is null: 'He stayed.'"):
        parser.parse({"id": ["a", None, None], "text": ["She left.", None, "He stayed."]}, id="id")
    table = read_folder(parsed)
    rows = table.to_pylist()
    rows[1]["arcs"][0]["head"] = 99
    with pytest.raises(arcmill.BadRecord, match="record 'story': sentence 1"):
        parser.facts(pa.Table.from_pylist(rows, table.schema))


def test_doubtful_input_is_warned_of(parser: arcmill.Parser) -> None:
    with pytest.warns(UserWarning, match="no one day"):
        assert parser.parse({"text": ["She left."], "day": ["soon"]}, date="day")["date"].to_pylist() == [None]
    with pytest.warns(UserWarning, match="HTML"):
        parser.parse("<p>She left.</p> <p>He stayed.</p>")


def test_wrong_calls_say_what_is_wrong(parser: arcmill.Parser) -> None:
    for call, error, words in [
        (lambda: parser.parse(TABLE), ValueError, "no column 'text'.*'body'"),
        (lambda: parser.parse(TABLE, text="body", id="key"), ValueError, "no column 'key'"),
        (lambda: parser.parse(["She left."], text="body"), TypeError, "columns of a table"),
        (lambda: parser.parse(parser.parse("She left.")), ValueError, "parsed already"),
        (lambda: parser.match("{lemma:", []), arcmill.Error, "pattern"),
        (lambda: parser.match(PATTERN), TypeError, "a pattern and data"),
        (lambda: parser.facts("She left.", min_confidence=2), arcmill.Error, "from 0 to 1"),
        (lambda: parser.facts(Path("absent")), arcmill.Error, "absent"),
        (lambda: arcmill.Parser("englsh"), arcmill.Error, "englsh"),
        (lambda: arcmill.Parser(MODEL, beam=0), arcmill.Error, "at least 1"),
    ]:
        with pytest.raises(error, match=words):
            call()
    assert parser.parse("She left.").num_rows == 1


def test_a_stream_reads_only_a_little_ahead_and_leaves_the_parser_free(parser: arcmill.Parser, parsed: Path) -> None:
    taken = itertools.count()
    endless = (f"She left {n} times." for n in taken)
    for stream in parser.stream(endless), parser.stream(parsed):
        assert next(stream).num_rows > 0
        assert parser.parse("He stayed.")["text"].to_pylist() == ["He stayed."]
    assert next(taken) < 50_000
    assert list(parser.stream([None, ""])) == []


def test_a_drawing_is_that_of_the_command(parser: arcmill.Parser, parsed: Path) -> None:
    text = "It is difficult to guess what <b> wants to buy."
    assert parser.show(text)._repr_svg_() == command("show", text, "--model", MODEL, "--format", "svg")
    assert str(parser.show(text)) == command("show", text, "--model", MODEL)
    assert parser.show(read_folder(parsed), limit=2).svg == command("show", parsed, "--limit=2", "--format=svg")


def test_progress_shows_only_where_it_is_wanted(parser: arcmill.Parser, capsys: pytest.CaptureFixture[str]) -> None:
    parser.parse([STORY] * 500)
    assert capsys.readouterr().err == ""
    with arcmill.Parser(MODEL, progress=True) as talkative:
        talkative.parse(pa.table({"text": [STORY] * 500}))
    assert "%, " in capsys.readouterr().err
