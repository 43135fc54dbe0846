"""Score a spaCy pipeline from the raw text of EWT test: spacy_treebank.py PIPELINE."""

import sys
from importlib.metadata import version
from pathlib import Path

from measure import METRICS, accuracy
from report import publish, table

if __name__ == "__main__":
    scores = accuracy([sys.executable, "bench/spacy_peer.py", "conllu", sys.argv[1]], "test")
    row = [f"spaCy {version('spacy')}, trained on EWT", *(f"{scores[metric]:.2f}" for metric in METRICS)]
    publish(Path("docs/performance.md"), "bench/spacy-treebank", table(["", *METRICS], [row]))
