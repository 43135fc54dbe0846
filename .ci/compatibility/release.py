"""Run one release and this checkout side by side, on the release's own model."""

import csv
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

RELEASE, SCRATCH = Path(os.environ["RELEASE"]), Path(os.environ["SCRATCH"])
OLD, NEW = RELEASE / "arcmill", Path(os.environ["ARCMILL"])
MODEL, EXAMPLES = RELEASE / "model/english.model", RELEASE / "examples"
NUMBER = int(os.environ["NUMBER"])
from_the_second = unittest.skipIf(NUMBER < 2, "the first release lacks it")
FLAG = re.compile(r"^ +(?:(-\w), )?(--[\w-]+)( \S+)?  ", re.M)

# Text on which a later segmenter, tagger or language check is most likely to differ.
AWKWARD = """\
I don’t think it´s Ann`s turn, but we‘ll see :) See e.g. pp. 3-4 of www.example.org/a?b=1 (approx. $5.2m).

NO ONE KNEW WHO THE LETTER WAS MEANT TO REACH

Die Werkstatt bleibt am Montag geschlossen, weil der Ofen repariert wird. Мы вернёмся завтра утром.

* flour
* two eggs
1. gonna stir it til smooth lol
"""


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode != 0:
        raise AssertionError(f"{' '.join(map(str, command))} exited with {done.returncode}:\n{done.stderr}")
    return done.stdout


def parse(binary: Path, *arguments: str | Path) -> str:
    return run(binary, "parse", "--model", MODEL, *arguments)


def flags(binary: Path, *command: str) -> set[tuple[str, bool]]:
    """Return each long and short name in the help, and whether it takes a value."""
    found = FLAG.findall(run(binary, *command, "--help"))
    return {(name, bool(value)) for short, long, value in found for name in (short, long) if name}


def like(new: Any, old: Any) -> Any:
    """Return a row without the fields that the old one lacks, since columns may be added."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {name: like(new[name], old[name]) for name in old if name in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return [like(*pair) for pair in zip(new, old, strict=True)]
    return new


def keys(value: Any, path: str = "") -> set[str]:
    """Return the path of each field within a value."""
    if isinstance(value, dict):
        return {found for name, inner in value.items() for found in (f"{path}.{name}", *keys(inner, f"{path}.{name}"))}
    return {found for inner in value for found in keys(inner, path)} if isinstance(value, list) else set()


def json_lines(text: str) -> list[Any]:
    return [json.loads(line) for line in text.split("\n")[:-1]]


def parts(folder: Path) -> list[Path]:
    return sorted(folder.glob("model=*/part-*.parquet"))


def stored_rows(folder: Path) -> list[Any]:
    rows = [row for part in parts(folder) for row in pq.read_table(part, partitioning=None).to_pylist()]
    return sorted(rows, key=lambda row: (row["source"], row["doc_id"], row["sent_index"]))


def crash(folder: Path, keep: int) -> None:
    """Parts are committed in order and _SUCCESS comes last, so this is what a crash leaves."""
    for path in [*parts(folder)[keep:], *folder.glob("model=*/_SUCCESS")]:
        path.unlink()


class Release(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=SCRATCH))
        self.corpus, self.out = self.folder / "corpus", self.folder / "out"
        shutil.copytree(EXAMPLES / "corpus", self.corpus)
        shutil.copy(EXAMPLES / "reviews.jsonl", self.corpus)
        (self.corpus / "awkward.txt").write_text(AWKWARD)

    def assert_same_rows(self, new: list[Any], old: list[Any]) -> None:
        self.assertTrue(old)
        for new_row, old_row in zip(new, old, strict=False):
            self.assertEqual(like(new_row, old_row), old_row)
        self.assertEqual(len(new), len(old))

    def assert_same_parse(self, *arguments: str | Path) -> None:
        self.assert_same_rows(*(json_lines(parse(binary, *arguments, "--to", "jsonl")) for binary in (NEW, OLD)))

    def assert_resumes(self, *options: str) -> None:
        """Go on from the release's folder, and require what the release would have written in one run."""
        before = {part: part.read_bytes() for part in parts(self.out)}
        run(NEW, "info", self.out)
        parse(NEW, self.corpus, "--out", self.out, *options)
        run(NEW, "info", self.out)
        parse(OLD, self.corpus, "--out", self.folder / "calm", *options)
        self.assert_same_rows(stored_rows(self.out), stored_rows(self.folder / "calm"))
        self.assertGreater(len(parts(self.out)), len(before))
        self.assertTrue(all(part.read_bytes() == content for part, content in before.items()))
        self.assertEqual(len({str(pq.read_schema(part).remove_metadata()) for part in parts(self.out)}), 1)
        self.assertEqual(len(list(self.out.glob("model=*/_SUCCESS"))), 1)

    def test_commands_and_flags_remain(self) -> None:
        listed = run(OLD, "--help").split("Available Commands:\n")[1].split("\n\n")[0]
        commands = [line.split()[0] for line in listed.splitlines()]
        self.assertLessEqual({("--beam", True), ("--drain", False), ("-q", False)}, flags(OLD, "parse"))
        for command in [[], *([name] for name in commands)]:
            with self.subTest(command):
                self.assertIn(" ".join(["Usage:\n  arcmill", *command]), run(NEW, *command, "--help"))
                self.assertEqual(flags(OLD, *command) - flags(NEW, *command), set())

    def test_command_lines_still_work(self) -> None:
        parse(OLD, self.corpus, "--out", self.out)
        gold = self.folder / "gold.conllu"
        gold.write_text(parse(OLD, self.corpus))
        lines: list[list[str | Path]] = [
            ["parse", self.corpus / "reviews.jsonl", "--from", "jsonl", "--text-field", "text", "--workers", "1", "-q"],
            ["parse", gold, "--keep-tags", "--to", "jsonl"],
            ["show", "She left to buy milk.", "--format", "svg"],
            ["show", self.out, "--doc-id", "news.txt", "--format", "html"],
            ["eval", gold, "--model", MODEL, "--json"],
            ["convert", gold],
            ["info", self.out, "--json"],
            ["info", self.out, "--newest"],
        ]
        if NUMBER >= 2:
            lines += [["diff", self.out, self.out, "--json"], ["facts", self.out, "--min-confidence", "0.5"]]
        for line in lines:
            with self.subTest(line):
                old, new = run(OLD, *line), run(NEW, *line)
                self.assertTrue(old and new)
                if "--json" in line:
                    self.assertLessEqual(keys(json.loads(old)), keys(json.loads(new)))

    @from_the_second
    def test_facts_and_matches_keep_their_columns(self) -> None:
        parse(OLD, self.corpus, "--out", self.out)
        for name, *pattern in (["facts"], ["match", "{upos:VERB}=verb >obj {}=what"]):
            with self.subTest(name):
                query: list[str | Path] = [name, *pattern, self.out]
                old, new = (json_lines(run(binary, *query, "--to", "jsonl")) for binary in (OLD, NEW))
                self.assertLessEqual(keys(old), keys(new))
                if pattern:  # facts may be corrected, but a pattern means what it meant
                    self.assert_same_rows(new, old)
                old, new = (next(csv.reader(run(binary, *query, "--to", "csv").split("\n"))) for binary in (OLD, NEW))
                self.assertEqual(new[: len(old)], old)
                tables: list[set[str]] = []
                for binary in (OLD, NEW):
                    folder = self.folder / f"{name}-{len(tables)}"
                    run(binary, *query, "--out", folder)
                    tables.append(keys(pq.read_table(folder).to_pylist()))
                self.assertLessEqual(*tables)

    def test_a_program_prints_the_same_and_resumes_its_folder(self) -> None:
        old, new = RELEASE / "program", SCRATCH / "bin/program"
        inputs = sorted(self.corpus.glob("*.txt"))
        want = run(old, MODEL, self.folder / "calm", *inputs)
        run(old, MODEL, self.out, *inputs[:2])
        for out in (self.folder / "new", self.out):
            # CoNLL-U may gain comments.
            self.assertEqual(run(new, MODEL, out, *inputs).replace("# newpar\n", ""), want)

    def test_the_model_gives_the_same_rows(self) -> None:
        for options in ([], ["--beam", "4"], ["--model", str(MODEL), "--weights", "2,1"]):
            with self.subTest(options):
                self.assert_same_parse(self.corpus, *options)

    @from_the_second
    def test_the_fast_model_gives_the_same_rows(self) -> None:
        fast = RELEASE / "model/english-fast.model"
        rows = (run(binary, "parse", self.corpus, "--model", fast, "--to", "jsonl") for binary in (NEW, OLD))
        self.assert_same_rows(*map(json_lines, rows))

    def test_the_model_gives_the_same_rows_on_web_text(self) -> None:
        text = Path(os.environ["CORPORA"], "en-ewt/dev.txt")
        if not text.exists():
            self.skipTest("needs the corpora")
        self.assert_same_parse(text)

    def test_a_finished_folder_is_left_alone_and_takes_more(self) -> None:
        parse(OLD, self.corpus, "--out", self.out, "--beam", "2")
        finished = parts(self.out)
        parse(NEW, self.corpus, "--out", self.out, "--beam", "2")
        self.assertEqual(parts(self.out), finished)
        (self.corpus / "more.txt").write_text(AWKWARD + "\nThis file came later.\n")
        self.assert_resumes("--beam", "2")

    def long_text(self) -> str:
        """Return one paragraph of several pieces, so that it matters where they are cut."""
        return " ".join(" ".join(path.read_text() for path in sorted(EXAMPLES.glob("corpus/*.txt"))).split() * 30)

    def test_a_half_finished_folder_resumes_within_a_document(self) -> None:
        text = self.long_text()
        (self.folder / "words.txt").write_text(text)
        for layout, content in {
            "text": text,
            "lines": text.replace(". ", ".\n"),
            "jsonl": json.dumps({"id": 1, "text": text}) + "\n",
            "conllu": parse(OLD, self.folder / "words.txt"),
        }.items():
            with self.subTest(layout):
                self.setUp()
                shutil.rmtree(self.corpus)
                self.corpus.mkdir()
                (self.corpus / "long").write_text(content)
                parse(OLD, self.corpus, "--out", self.out, "--from", layout, "--part-size", "1KiB")
                whole = len(stored_rows(self.out))
                crash(self.out, keep=1)
                self.assertTrue(0 < len(stored_rows(self.out)) < whole)
                self.assert_resumes("--from", layout)

    def test_a_half_finished_reparse_resumes_within_a_document(self) -> None:
        (self.folder / "long.txt").write_text(self.long_text())
        self.corpus = self.folder / "parsed"
        parse(OLD, self.folder / "long.txt", "--out", self.corpus)
        parse(OLD, self.corpus, "--out", self.out, "--part-size", "1KiB")
        crash(self.out, keep=1)
        self.assert_resumes()

    @from_the_second
    def test_a_compacted_folder_resumes_and_is_compacted_further(self) -> None:
        (self.corpus / "a-long.txt").write_text(self.long_text())
        original = self.folder / "original"
        parse(OLD, self.corpus, "--out", original, "--part-size", "1KiB")
        crash(original, keep=1)
        for copy in (self.out, self.folder / "copy"):
            run(OLD, "compact", original, "--out", copy)
        self.assert_resumes()
        parse(NEW, self.corpus, "--out", original)
        run(NEW, "compact", original, "--out", self.folder / "copy")
        self.assertEqual(stored_rows(self.folder / "copy"), stored_rows(self.out))

    def test_a_reparse_into_a_new_folder_upgrades_it(self) -> None:
        parse(OLD, self.corpus, "--out", self.out)
        parse(NEW, self.out, "--out", self.folder / "new")
        rows = stored_rows(self.folder / "new")
        self.assert_same_rows(rows, stored_rows(self.out))
        self.assertEqual([row["starts_passage"] for row in rows], [row["sent_index"] == 0 for row in rows])


if __name__ == "__main__":
    unittest.main()
