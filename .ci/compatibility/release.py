"""Run the last release and this checkout side by side, on the release's own model."""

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


def parts(folder: Path) -> list[Path]:
    return sorted(folder.glob("model=*/part-*.parquet"))


def stored_rows(folder: Path) -> list[Any]:
    rows = [row for part in parts(folder) for row in pq.read_table(part, partitioning=None).to_pylist()]
    return sorted(rows, key=lambda row: (row["source"], row["doc_id"], row["sent_index"]))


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
        new, old = (parse(binary, *arguments, "--to", "jsonl").split("\n")[:-1] for binary in (NEW, OLD))
        self.assert_same_rows([json.loads(line) for line in new], [json.loads(line) for line in old])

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

    def test_a_program_prints_the_same_and_resumes_its_folder(self) -> None:
        old, new = RELEASE / "program", SCRATCH / "bin/program"
        inputs = sorted(self.corpus.glob("*.txt"))
        want = run(old, MODEL, self.folder / "calm", *inputs)
        self.assertEqual(run(new, MODEL, self.folder / "new", *inputs), want)
        run(old, MODEL, self.out, *inputs[:2])
        self.assertEqual(run(new, MODEL, self.out, *inputs), want)

    def test_the_model_gives_the_same_rows(self) -> None:
        for options in ([], ["--beam", "4"], ["--model", str(MODEL), "--weights", "2,1"]):
            with self.subTest(options):
                self.assert_same_parse(self.corpus, *options)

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

    def test_a_half_finished_folder_resumes_within_a_file(self) -> None:
        texts = [path.read_text() for path in sorted(self.corpus.glob("*.txt"))]
        (self.corpus / "long.txt").write_text("\n\n".join(texts * 40))
        parse(OLD, self.corpus, "--out", self.out, "--part-size", "1KiB")
        # Parts are committed in order and _SUCCESS comes last, so this is what a crash leaves.
        written, whole = parts(self.out), self.rows_of_the_long_file()
        for path in [*written[len(written) // 2 :], *self.out.glob("model=*/_SUCCESS")]:
            path.unlink()
        self.assertTrue(0 < self.rows_of_the_long_file() < whole)
        self.assert_resumes()

    def rows_of_the_long_file(self) -> int:
        return sum(row["source"].endswith("long.txt") for row in stored_rows(self.out))

    def test_a_folder_can_be_parsed_again(self) -> None:
        parse(OLD, self.corpus, "--out", self.out)
        self.assert_same_parse(self.out)


if __name__ == "__main__":
    unittest.main()
