"""Turn rows into spaCy Docs. spaCy is imported only when this is used."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import pyarrow as pa

if TYPE_CHECKING:
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

Row = dict[str, Any]


def to_spacy(rows: pa.Table | pa.RecordBatch | Iterable[pa.RecordBatch], vocab: Vocab | None = None) -> list[Doc]:
    """A Doc for each document of the rows, with its sentences, tags, tree and entities.

    Each chain is a span group, doc.spans["coref_clusters_N"], whose attrs hold its referent. Quotations are the group
    "quotes", labelled by speaker, and an entity's value is its kb_id_. user_data has source, doc_id and meta, and the
    graph as "arcs": (head, dependent, label) by token.i.
    """
    import spacy

    vocab = spacy.blank("en").vocab if vocab is None else vocab
    batches = rows.to_batches() if isinstance(rows, pa.Table) else [rows] if isinstance(rows, pa.RecordBatch) else rows
    return [_to_doc(vocab, sentences) for sentences in _documents(batches)]


def _documents(batches: Iterable[pa.RecordBatch]) -> Iterator[list[Row]]:
    """Gather each document's rows, which Spark or a join may have scattered. Ids may repeat, and then indexes do."""
    latest: dict[tuple[str, str], dict[int, Row]] = {}
    documents: list[dict[int, Row]] = []
    for batch in batches:
        for row in batch.to_pylist():
            key = row["source"], row["doc_id"]
            if key not in latest or row["sent_index"] in latest[key]:
                documents.append({})
                latest[key] = documents[-1]
            latest[key][row["sent_index"]] = row
    return ([document[index] for index in sorted(document)] for document in documents)


def _to_doc(vocab: Vocab, sentences: list[Row]) -> Doc:
    from spacy.tokens import Doc, Span, SpanGroup

    words: list[Row] = []
    places: list[list[int]] = []  # of each sentence's words among the Doc's tokens
    for row, following in zip(sentences, [*sentences[1:], None], strict=True):
        places.append(_add_words(words, row, _gap(row, following) if following else ""))
    doc = Doc(
        vocab,
        words=[word["word"] for word in words],
        spaces=[word["space"] for word in words],
        lemmas=[word["lemma"] for word in words],
        pos=[word["upos"] for word in words],
        tags=[word["xpos"] for word in words],
        morphs=[word["feats"] for word in words],
        heads=[word["head"] for word in words],
        deps=["ROOT" if word["deprel"] == "root" else word["deprel"] for word in words],
    )

    entities, arcs = [], []
    for row, place in zip(sentences, places, strict=True):

        def span(phrase: Row, label: str | None, value: str | None = None, place: list[int] = place) -> Span:
            return Span(doc, place[phrase["start"]], place[phrase["end"] - 1] + 1, label or "", kb_id=value or "")

        # Older outputs lack some of these columns.
        entities += [span(entity, entity["type"], entity.get("value")) for entity in row.get("entities") or []]
        arcs += [(place[a["head"] - 1], place[a["dependent"] - 1], a["label"]) for a in row["arcs"] if a["head"]]
        for mention in row.get("mentions") or []:
            chain = doc.spans.setdefault(f"coref_clusters_{mention['chain']}", SpanGroup(doc))
            chain.append(span(mention, mention["referent"]))
            chain.attrs["referent"] = chain.attrs.get("referent") or mention["referent"]
        for quote in row.get("quotes") or []:
            doc.spans.setdefault("quotes", SpanGroup(doc)).append(span(quote, quote["speaker"]))
    doc.set_ents(entities)
    doc.user_data.update({name: sentences[0].get(name) for name in ("source", "doc_id", "meta")}, arcs=arcs)
    return doc


def _gap(row: Row, following: Row) -> str:
    """White space as long as that between two sentences, which the rows do not keep."""
    filler = "\n" if following.get("starts_paragraph") else " "
    return filler * int(following["char_start"] - row["char_end"])


def _add_words(words: list[Row], row: Row, gap_after: str) -> list[int]:
    """Add a sentence's words, and return their places."""
    text, tokens, places = row["text"], row["tokens"], []
    for i, token in enumerate(tokens):
        start, end = token["char_start"], token["char_end"]
        gap = text[end : tokens[i + 1]["char_start"]] if i + 1 < len(tokens) else text[end:] + gap_after
        # Words such as Spanish "a" and "el" share the span of "al", and only their forms tell them apart.
        shared = sum(other["char_start"] == start for other in tokens[max(0, i - 1) : i + 2]) > 1
        places.append(len(words))
        words.append(token | {"word": token["form"] if shared else text[start:end], "space": gap.startswith(" ")})
        if rest := gap.removeprefix(" "):  # spaCy keeps any further white space as a token
            space = {"word": rest, "lemma": rest, "upos": "SPACE", "xpos": "_SP", "feats": "", "deprel": "dep"}
            words.append(space | {"space": False, "head": places[-1]})
    for place, token in zip(places, tokens, strict=True):
        words[place]["head"] = places[token["head"] - 1] if token["head"] else place
    return places
