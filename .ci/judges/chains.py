"""chains.py PARSE.conllu PARSE.jsonl: udapi finds in the CoNLL-U the chains that the JSON Lines hold."""

import json
import sys
from collections import defaultdict
from pathlib import Path

import udapi  # type: ignore[import-untyped]

Mention = tuple[int, int, int, int]  # the sentence's number in the file, start, end and head


def chains_by_udapi(path: str) -> set[frozenset[Mention]]:
    document = udapi.Document(path)
    numbers = {id(tree): number for number, tree in enumerate(document.trees)}
    return {
        frozenset((numbers[id(m.head.root)], m.words[0].ord - 1, m.words[-1].ord, m.head.ord) for m in entity.mentions)
        for entity in document.coref_entities
    }


def chains_in_rows(path: str) -> set[frozenset[Mention]]:
    chains: dict[tuple[str, str, int], set[Mention]] = defaultdict(set)
    with Path(path).open(encoding="utf-8") as lines:
        for number, row in enumerate(map(json.loads, lines)):
            for m in row["mentions"]:
                chains[row["source"], row["doc_id"], m["chain"]].add((number, m["start"], m["end"], m["head"]))
    return {frozenset(chain) for chain in chains.values()}


read, written = chains_by_udapi(sys.argv[1]), chains_in_rows(sys.argv[2])
assert written, "the parse has no chains"
assert read == written, f"{len(written - read)} chains differ, such as {sorted(next(iter(read ^ written)))}"
print(f"udapi reads the same {len(written)} chains")
