import pyarrow as pa
from conftest import RECORDS, STORY

import arcmill


def test_a_doc_keeps_the_text_tree_graph_and_entities(parser: arcmill.Parser) -> None:
    # Line breaks and runs of spaces become tokens of their own in spaCy, and shift the words after them.
    rows = parser.parse([STORY, "Zoë  Müller 🎉 didn't\r\n   visit New\nYork in May.   She stayed."])
    docs = arcmill.to_spacy(rows)
    assert [doc.user_data["doc_id"] for doc in docs] == ["0", "1"]
    assert docs[0].text == STORY.strip()
    sentences = [sentence for doc in docs for sentence in doc.sents]
    for row, sentence in zip(rows.to_pylist(), sentences, strict=True):
        assert (sentence.start_char, sentence.text.rstrip()) == (row["char_start"], row["text"])
        words = [token for token in sentence if not token.is_space]
        for word, token in zip(words, row["tokens"], strict=True):
            assert (word.text, word.lemma_, word.pos_) == (token["form"], token["lemma"], token["upos"])
            assert word.head == (words[token["head"] - 1] if token["head"] else word)
        entities = [(e["type"], e["text"], e["value"] or "") for e in row["entities"]]
        assert [(e.label_, e.text, e.kb_id_) for e in sentence.ents] == entities
        arcs = [(words[a["head"] - 1].i, words[a["dependent"] - 1].i, a["label"]) for a in row["arcs"] if a["head"]]
        assert [arc for arc in sentence.doc.user_data["arcs"] if sentence.start <= arc[0] < sentence.end] == arcs
    assert any(doc.ents for doc in docs)


def test_chains_and_quotations_become_span_groups(parser: arcmill.Parser) -> None:
    table = parser.parse("Maria  Lopez sold a van. She said it was old.")
    first, second = table.to_pylist()

    def mention(start: int, end: int, chain: int, referent: str | None) -> dict[str, object]:
        return {"start": start, "end": end, "head": end, "chain": chain, "referent": referent, "confidence": 1}

    first["mentions"] = [mention(0, 2, 0, "Maria Lopez"), mention(3, 5, 1, None)]
    second["mentions"] = [mention(0, 1, 0, "Maria Lopez"), mention(2, 3, 1, None)]
    first["quotes"], second["quotes"] = [], [{"start": 2, "end": 5, "speaker": "Maria Lopez"}]
    [doc] = arcmill.to_spacy(pa.Table.from_pylist([second, first], table.schema))
    assert {name: ([span.text for span in group], group.attrs) for name, group in doc.spans.items()} == {
        "coref_clusters_0": (["Maria  Lopez", "She"], {"referent": "Maria Lopez"}),
        "coref_clusters_1": (["a van", "it"], {"referent": None}),
        "quotes": (["it was old"], {}),
    }
    assert doc.spans["quotes"][0].label_ == "Maria Lopez"
    assert set(type(doc)(doc.vocab).from_bytes(doc.to_bytes()).spans) == set(doc.spans)


def test_older_rows_streams_and_repeated_ids(parser: arcmill.Parser) -> None:
    table = pa.Table.from_pylist([RECORDS[0], RECORDS[0]])
    older = parser.parse(table, text="body", id="id").drop_columns(["entities", "mentions", "quotes"])
    for rows in older, parser.stream(table, text="body", id="id"):
        assert [doc.user_data["meta"]["url"] for doc in arcmill.to_spacy(rows)] == ["a", "a"]
