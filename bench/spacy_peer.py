"""Run the spaCy pipeline in SPACY_MODEL.

spacy_peer.py time FOLDER   print the seconds that nlp.pipe takes over the text, in its best batch size and BLAS
spacy_peer.py conllu FILE   print the parse of a text file
"""

import importlib
import os
import re
import sys
import time
from collections import deque
from itertools import product
from pathlib import Path

import spacy


def paragraphs(path: Path) -> list[str]:
    """Text as suits spaCy: unwrapped, since it parses a line break as a word, and in short pieces, which are faster."""
    blocks = re.split(r"\n\s*\n|(?<=[.?!])[ \t]*\n", path.read_text(encoding="utf-8-sig", errors="replace"))
    return [" ".join(words) for block in blocks if (words := block.split())]


def print_time(folder: Path) -> None:
    pipelines = [spacy.load(os.environ["SPACY_MODEL"])]
    importlib.import_module("spacy_blas")  # for the pipelines that are loaded from here on
    pipelines.append(spacy.load(os.environ["SPACY_MODEL"]))
    texts = [text for path in sorted(folder.rglob("*.txt")) for text in paragraphs(path)]

    def seconds(some: list[str], nlp: spacy.Language, batch_size: int) -> float:
        start = time.perf_counter()
        deque(nlp.pipe(some, batch_size=batch_size), maxlen=0)
        return time.perf_counter() - start

    trial = texts[:1000]
    for nlp in pipelines:
        seconds(trial[:100], nlp, 100)  # warms the caches
    print(seconds(texts, *min(product(pipelines, (8, 32, 128, 1000)), key=lambda setting: seconds(trial, *setting))))


def print_conllu(path: Path) -> None:
    for doc in spacy.load(os.environ["SPACY_MODEL"]).pipe(paragraphs(path)):
        for sentence in doc.sents:
            for number, word in enumerate(sentence, 1):
                head, label = (0, "root") if word.head == word else (word.head.i - sentence.start + 1, word.dep_)
                tags = [tag or "_" for tag in (word.lemma_, word.pos_, word.tag_, str(word.morph))]
                print(number, word.text, *tags, head, label, f"{head}:{label}", "_", sep="\t")
            print()


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["time", folder_name]:
            print_time(Path(folder_name))
        case ["conllu", file_name]:
            print_conllu(Path(file_name))
        case _:
            sys.exit(__doc__)
