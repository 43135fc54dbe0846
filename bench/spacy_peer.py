"""Run a spaCy pipeline.

spacy_peer.py time PIPELINE FOLDER [BLAS BATCH]   print the seconds that nlp.pipe takes over the text, and those
                                                  two settings. Without them, it tries which are fastest
spacy_peer.py conllu PIPELINE FILE                print the parse of a text file
"""

import importlib
import sys
import time
from collections import deque
from itertools import product
from pathlib import Path

import spacy
import torch
from measure import paragraphs

# The transformer pipeline still calls this, which PyTorch has dropped. Uncompiled, a function is what it was.
vars(torch.jit).setdefault("script", lambda function: function)


def print_time(pipeline: str, folder: Path, settings: list[str]) -> None:
    texts = [text for path in sorted(folder.rglob("*.txt")) for text in paragraphs(path)]
    trial, loaded = texts[: len(texts) // 4], {}
    for blas in settings[:1] or ["blis", "numpy"]:
        if blas == "numpy":
            importlib.import_module("spacy_blas")  # for the pipelines that are loaded from here on
        loaded[blas] = spacy.load(pipeline)

    def seconds(some: list[str], blas: str, batch_size: str) -> float:
        start = time.perf_counter()
        deque(loaded[blas].pipe(some, batch_size=int(batch_size)), maxlen=0)
        return time.perf_counter() - start

    for blas in loaded:
        seconds(texts[:5], blas, "5")  # warms the caches
    choices = [list(setting) for setting in product(loaded, ("8", "32", "128", "1000"))]
    best = settings or min(choices, key=lambda setting: seconds(trial, *setting))
    print(seconds(texts, *best), *best)


def print_conllu(pipeline: str, path: Path) -> None:
    for doc in spacy.load(pipeline).pipe(paragraphs(path)):
        for sentence in doc.sents:
            for number, word in enumerate(sentence, 1):
                head, label = (0, "root") if word.head == word else (word.head.i - sentence.start + 1, word.dep_)
                tags = [tag or "_" for tag in (word.lemma_, word.pos_, word.tag_, str(word.morph))]
                print(number, word.text, *tags, head, label, f"{head}:{label}", "_", sep="\t")
            print()


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["time", pipeline_name, folder_name, *chosen]:
            print_time(pipeline_name, Path(folder_name), chosen)
        case ["conllu", pipeline_name, file_name]:
            print_conllu(pipeline_name, Path(file_name))
        case _:
            sys.exit(__doc__)
