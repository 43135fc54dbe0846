"""Turn the rows of an arcmill output into spaCy Docs: python spacy_docs.py PARTITION."""

import sys
from collections.abc import Iterator
from typing import Any

import pyarrow.dataset
import spacy
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab


def to_doc(vocab: Vocab, row: dict[str, Any]) -> Doc:
    """A Doc with the row's text, tags, tree and entities.

    spaCy has no place for a graph, so user_data["arcs"] holds it as (head, dependent, label), by token.i.
    """
    text, tokens = row["text"], row["tokens"]
    words: list[dict[str, Any]] = []
    index = {}  # of each of our words, counted from 1, among the Doc's
    for number, token in enumerate(tokens, 1):
        start, end = token["char_start"], token["char_end"]
        gap = text[end : tokens[number]["char_start"]] if number < len(tokens) else ""
        # Words such as Spanish "a" and "el" share the span of "al", and only their forms tell them apart.
        shared = sum(other["char_start"] == start for other in tokens[max(0, number - 2) : number + 1]) > 1
        index[number] = len(words)
        word = token["form"] if shared else text[start:end]
        words.append(token | {"word": word, "space": gap.startswith(" "), "head": token["head"] or number})
        if rest := gap.removeprefix(" "):  # spaCy keeps any further white space as a token
            space = {"word": rest, "lemma": rest, "upos": "SPACE", "xpos": "_SP", "feats": "", "deprel": "dep"}
            words.append(space | {"space": False, "head": number})

    doc = Doc(
        vocab,
        words=[word["word"] for word in words],
        spaces=[word["space"] for word in words],
        lemmas=[word["lemma"] for word in words],
        pos=[word["upos"] for word in words],
        tags=[word["xpos"] for word in words],
        morphs=[word["feats"] for word in words],
        heads=[index[word["head"]] for word in words],
        deps=["ROOT" if word["deprel"] == "root" else word["deprel"] for word in words],
    )
    entities = row.get("entities") or []  # older outputs lack the column
    doc.set_ents([Span(doc, index[e["start"] + 1], index[e["end"]] + 1, e["type"]) for e in entities])
    doc.user_data["arcs"] = [(index[a["head"]], index[a["dependent"]], a["label"]) for a in row["arcs"] if a["head"]]
    return doc


def read_docs(location: str) -> Iterator[Doc]:
    """A Doc for each sentence, read a batch at a time."""
    vocab = spacy.blank("en").vocab
    for batch in pyarrow.dataset.dataset(location, partitioning="hive").to_batches(batch_size=1024):
        for row in batch.to_pylist():
            yield to_doc(vocab, row)


if __name__ == "__main__":
    for parsed in read_docs(sys.argv[1]):
        print(" ".join(parsed.text.split()), [(entity.text, entity.label_) for entity in parsed.ents])
