"""Score the subjects and objects that examples/extraction finds against those of EWT's gold graphs."""

import argparse
import os
import subprocess
from pathlib import Path

import duckdb
import pyarrow
from report import publish, table

Argument = tuple[int, int, str, int]  # sentence, verb, role, argument

TREE_AS_GRAPH = """list_transform(tokens, lambda t, i:
    {'head': t.head, 'dependent': i, 'label': t.deprel, 'origin': 'parser', 'confidence': 1.0})"""
PARSER_ARCS = "list_filter(arcs, lambda a: a.origin = 'parser')"
THRESHOLDS = [0.5, 0.7, 0.8, 0.9]


def gold_rows(conllu: Path) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for block in conllu.read_text().strip().split("\n\n"):
        words = [fields for line in block.split("\n") if (fields := line.split("\t"))[0].isdigit()]
        tokens = [{"form": word[1], "lemma": word[2], "upos": word[3], "feats": word[5]} for word in words]
        arcs = [
            {"head": int(head), "dependent": int(word[0]), "label": label, "confidence": 1.0}
            for word in words
            for head, _, label in (arc.partition(":") for arc in word[8].split("|"))
            if head.isdigit()
        ]
        rows.append({"model": "", "source": "", "doc_id": "", "sent_index": len(rows), "tokens": tokens, "arcs": arcs})
    return rows


class Extractor:
    """Runs the documented views over one set of arcs after another."""

    def __init__(self, parsed: Path, gold: Path) -> None:
        self.db = duckdb.connect()
        self.db.execute("SET VARIABLE parsed = ?", [str(parsed)])
        for name in ("views.sql", "triples.sql"):
            self.db.execute((Path("examples/extraction") / name).read_text())
        # Rows are written in the order of the input, so a row's place identifies the gold sentence.
        self.db.execute(
            "CREATE TABLE system AS SELECT * REPLACE (row_number() OVER () - 1 AS sent_index) FROM sentences"
        )
        self.db.register("gold", pyarrow.Table.from_pylist(gold_rows(gold)))
        forms = "SELECT list_transform(tokens, lambda t: t.form) FROM {} ORDER BY sent_index"
        if self.db.sql(forms.format("system")).fetchall() != self.db.sql(forms.format("gold")).fetchall():
            raise SystemExit("the parse and the gold file have different words")

    def arguments(self, rows: str, arcs: str = "arcs", threshold: float = 0) -> set[Argument]:
        self.db.execute(f"CREATE OR REPLACE VIEW sentences AS SELECT * REPLACE ({arcs} AS arcs) FROM {rows}")
        query = "SELECT sent_index, verb_word, role, argument_word FROM arguments WHERE confidence >= ?"
        return set(self.db.execute(query, [threshold]).fetchall())


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/extraction", description=__doc__)
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="dev only prints its figures")
    split = parser.parse_args().split
    conllu, parsed = Path(os.environ["CORPORA"], "en-ewt", f"{split}.conllu"), Path(os.environ["SCRATCH"], "parsed")
    subprocess.run(["arcmill", "parse", conllu, "--out", parsed], check=True)

    extractor = Extractor(parsed, conllu)
    gold, tree = extractor.arguments("gold"), extractor.arguments("system", TREE_AS_GRAPH)
    found = {"Tree alone": tree, "Graph": extractor.arguments("system", PARSER_ARCS)}
    for threshold in THRESHOLDS:
        found[f"Graph, confidence ≥ {threshold}"] = extractor.arguments("system", PARSER_ARCS, threshold)
    found["Graph and trace arcs"] = extractor.arguments("system")

    def figures(arguments: set[Argument]) -> list[str]:
        right = arguments & gold
        gained = [role for _, _, role, _ in right - tree]
        shares = [f"{100 * len(right) / max(1, len(whole)):.1f}" for whole in (arguments, gold)]
        return [f"{len(right):,}", *shares, str(gained.count("subject")), str(gained.count("object"))]

    publish(
        Path("docs/extraction.md") if split == "test" else None,
        "bench/extraction",
        f"The gold graphs of EWT {split} hold {len(gold):,} subjects and objects of verbs.",
        table(
            ["arcs used", "correct", "precision", "recall", "subjects the tree misses", "objects the tree misses"],
            [[name, *figures(arguments)] for name, arguments in found.items()],
        ),
    )


if __name__ == "__main__":
    main()
