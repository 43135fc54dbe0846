"""Run the examples of Markdown pages, and compare what they print with what the pages show.

A page's sh, sql, python and go blocks run in order, in one folder that holds a copy of examples/.
A text block straight after one is its output. Blocks marked in any other way, such as bash, are not run.
"""

import argparse
import contextlib
import difflib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BLOCK = re.compile(r"^```(sh|sql|python|go)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)


def run_sql(database: duckdb.DuckDBPyConnection, script: str) -> str:
    """Run a script as the duckdb shell would, with its .read command."""
    script = re.sub(r"^\.read (.*)$", lambda line: Path(line[1]).read_text(), script, flags=re.M)
    result = database.sql(script)
    return "" if result is None else str(result).rstrip() + "\n"


def run(language: str, code: str, database: duckdb.DuckDBPyConnection) -> str:
    if language == "sql":
        return run_sql(database, code)
    if language == "go":
        Path("main.go").write_text(code)
    command = {
        "sh": ["bash", "-euo", "pipefail", "-c", code],
        "python": [sys.executable, "-c", code],
        "go": ["bash", "-c", "go mod tidy && go run ."],
    }[language]
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode != 0:
        sys.exit(f"This example failed:\n{code}\n{done.stderr}")
    return done.stdout


def with_fresh_output(page: str, folder: Path) -> str:
    def refresh(block: re.Match[str]) -> str:
        printed = run(block[1], block[2], database)
        if block[3] is None:
            return block[0]
        if not printed:
            sys.exit(f"This example printed nothing:\n{block[2]}")
        return page[block.start() : block.start(3)] + printed + "```\n"

    shutil.copytree(EXAMPLES, folder / "examples")
    with contextlib.chdir(folder), duckdb.connect() as database:
        fresh, examples = BLOCK.subn(refresh, page)
    if examples == 0:
        sys.exit("the page has no examples")
    print(f"{examples} examples ran")
    return fresh


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--update", action="store_true", help="write the output into the pages")
    parser.add_argument("--in", dest="folder", type=Path, help="where to run (default: a new folder)")
    options = parser.parse_args()
    stale = False
    for path in options.pages:
        print(path.name, end=": ", flush=True)
        page = path.read_text()
        with tempfile.TemporaryDirectory() as new_folder:
            fresh = with_fresh_output(page, options.folder or Path(new_folder))
        if fresh != page:
            print(
                *difflib.unified_diff(page.splitlines(), fresh.splitlines(), "shown", "printed", lineterm=""), sep="\n"
            )
            stale = True
        if options.update:
            path.write_text(fresh)
    if stale and not options.update:
        sys.exit("If the new output is right, run this step's script with --update.")


if __name__ == "__main__":
    main()
