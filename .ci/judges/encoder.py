"""Compare our reading of the published encoders with Hugging Face's.

encoder.py PROBE CORPORA   where PROBE is built from internal/testkit/realencoder/probe
"""

import json
import random
import re
import subprocess
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from huggingface_hub import hf_hub_download
from safetensors.numpy import load_file
from tokenizers import Tokenizer
from transformers import AutoConfig, FlaxAutoModel, logging
from transformers.modeling_flax_pytorch_utils import convert_pytorch_state_dict_to_flax

# Each encoder, with the treebanks whose sentences it reads.
ENCODERS = {"FacebookAI/roberta-base": ["en-ewt", "en-gum"], "FacebookAI/xlm-roberta-base": ["hu-szeged", "tr-imst"]}
SENTENCES_EACH = 8
LONGEST_WINDOW = 512

# The states cannot be equal: we keep the word embeddings in int8, and use the tanh form of GELU.
LEAST_MEAN_COSINE = 0.9999
LEAST_COSINE = 0.995
MOST_ERROR = 0.01

# Where two implementations tend to part ways: spaces, clitics, markers, combining marks, ligatures, emoji, controls.
AWKWARD = [
    *" \t\r\n\0\x1c\x7f\x85\xa0\xad\u2003\u2028\u200b\u200d\u3000\ufeff\ufffd\u2581\u0301\u0308\u0323\ufe0f\u3099",
    *"aeAZ19.-'’´¨ﬁ™½²Åİßǆかｶﾞ\u1100\u1161\u11a8한中ก\u0e33क\u094d\u093cاﷺ😀👩🏽🇭🇺𝐀\ue000\U0010ffff",
    *["'s", "'S", "'ll", "'re", "n't", "the", "<s>", "</s>", "<mask>", "<unk>", "<pad>"],
]


def dev_text(corpora: Path) -> Iterator[str]:
    """The words of every dev file, as annotated and as split at spaces, and its lines of plain text whole."""
    for path in sorted([*corpora.rglob("dev.*"), *corpora.rglob("dev/*")]):
        text = path.read_text(encoding="utf-8", errors="replace")
        if path.suffix == ".mrg":
            yield from re.findall(r"([^\s()]+)\)", text)
        elif path.suffix == ".conllu":
            yield from re.findall(r"^[\d.-]+\t([^\t]+)", text, re.M)
            for line in re.findall(r"^# text = (.+)", text, re.M):
                yield from [line, *line.split()]
        else:
            yield from text.split()
            if path.suffix == ".txt":
                yield from text.splitlines()


def odd_text() -> Iterator[str]:
    """Every assigned character beside a letter, a digit and a sign; random mixes of awkward ones; and huge words."""
    for character in map(chr, range(sys.maxunicode + 1)):
        if unicodedata.category(character) not in ("Cn", "Co", "Cs"):
            yield f"a{character}1{character}'s"
    chance = random.Random(1)
    for _ in range(30_000):
        yield "".join(chance.choices(AWKWARD, k=chance.randint(1, 6)))
    yield from ["", "a" * 20_001, "=" * 20_001, "".join(chance.choices("acgt", k=20_000))]


def ask(probe: str, name: str, **question: object) -> Any:
    return json.loads(subprocess.check_output([probe, name], input=json.dumps(question).encode()))


def cached(name: str, file: str) -> Path:
    """A file that arcmill has downloaded. That Hugging Face's client finds it shows that the cache is shared."""
    return Path(hf_hub_download(name, file, local_files_only=True))


def their_pieces(name: str, words: list[str], space_before: bool) -> list[list[int]]:
    """Hugging Face's pieces, but for our two rules: no text is a marker such as <s>, and no word is left without."""
    settings = json.loads(cached(name, "tokenizer.json").read_bytes())
    markers = {token["content"]: token["id"] for token in settings["added_tokens"]}
    settings["added_tokens"] = []
    if settings["pre_tokenizer"]["type"] == "ByteLevel":
        settings["pre_tokenizer"]["add_prefix_space"] = space_before
    else:
        for text, number in markers.items():
            settings["model"]["vocab"][number][0] = f" {text}"  # no word has a space by then
    tokenizer = Tokenizer.from_str(json.dumps(settings))
    encoded = tokenizer.encode_batch_fast([[word] for word in words], is_pretokenized=True, add_special_tokens=False)
    return [word.ids or [markers["<unk>"]] for word in encoded]


def judge_pieces(name: str, words: list[str], answer: Any) -> bool:
    spaced = their_pieces(name, words, space_before=True)
    joined = spaced if "xlm" in name else their_pieces(name, words, space_before=False)
    pairs = zip(words * 2, answer["spaced"] + answer["joined"], spaced + joined, strict=True)
    wrong = [(word, ours, theirs) for word, ours, theirs in pairs if ours != theirs]
    for word, ours, theirs in wrong[:10]:
        print(f"  {word[:60]!a}: ours {ours[:20]}, theirs {theirs[:20]}")
    print(f"{name}: {len(wrong)} differences in the pieces of {len(words):,} texts")
    return not wrong


def sample_windows(name: str, corpora: Path) -> list[list[int]]:
    """The pieces of some dev sentences, and last a text that takes every position."""
    tokenizer = Tokenizer.from_file(str(cached(name, "tokenizer.json")))
    tokenizer.enable_truncation(LONGEST_WINDOW)
    texts = []
    for treebank in ENCODERS[name]:
        lines = re.findall(r"^# text = (.+)", (corpora / treebank / "dev.conllu").read_text(encoding="utf-8"), re.M)
        texts += random.Random(1).sample(lines, SENTENCES_EACH)
    return [encoded.ids for encoded in tokenizer.encode_batch([*texts, " ".join(lines[:100])])]


def their_states(name: str, windows: list[list[int]]) -> Any:
    """The last layer's row for each piece of each window."""
    # from_pretrained would first spend many seconds on random weights, of which it needs only the shapes.
    config = AutoConfig.from_pretrained(cached(name, "config.json").parent)
    model = FlaxAutoModel.from_config(config, add_pooling_layer=False, _do_init=False)
    shapes = SimpleNamespace(params=model.params_shape_tree, base_model_prefix="roberta")
    weights = convert_pytorch_state_dict_to_flax(load_file(cached(name, "model.safetensors")), shapes)
    rows = []
    for batch in windows[:-1], windows[-1:]:
        pad, width = config.pad_token_id, max(map(len, batch))
        ids = np.array([window + [pad] * (width - len(window)) for window in batch])
        rows.append(np.asarray(model(ids, ids != pad, params=weights).last_hidden_state)[ids != pad])
    return np.concatenate(rows)


def judge_states(name: str, windows: list[list[int]], answer: Any) -> bool:
    ours, theirs = np.array(answer["states"]), their_states(name, windows)
    # All states share a large common part, which would make even wrong ones look alike.
    ours, theirs = ours - theirs.mean(axis=0), theirs - theirs.mean(axis=0)
    cosines = (ours * theirs).sum(axis=1) / np.linalg.norm(ours, axis=1) / np.linalg.norm(theirs, axis=1)
    error = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)
    print(
        f"{name}: the states of {len(ours):,} pieces have a mean cosine of {cosines.mean():.5f},",
        f"a least of {cosines.min():.5f}, and a relative error of {error:.2%}",
    )
    return bool(cosines.mean() >= LEAST_MEAN_COSINE and cosines.min() >= LEAST_COSINE and error <= MOST_ERROR)


def main(probe: str, corpora: Path) -> None:
    logging.set_verbosity_error()  # it would warn that version 5 has no JAX
    dev = sorted(set(dev_text(corpora)))
    if len(dev) < 10_000:
        sys.exit(f"{corpora} has too little dev text")
    words = [*dev, *odd_text()]
    print(f"{len(dev):,} distinct words and lines of dev text, and {len(words) - len(dev):,} odd texts")
    verdicts = []
    for name in ENCODERS:
        verdicts.append(judge_pieces(name, words, ask(probe, name, words=words)))
        windows = sample_windows(name, corpora)
        verdicts.append(judge_states(name, windows, ask(probe, name, windows=windows)))
    if not all(verdicts):
        sys.exit("Hugging Face's libraries disagree")


if __name__ == "__main__":
    match sys.argv[1:]:
        case [probe_path, corpora_path]:
            main(probe_path, Path(corpora_path))
        case _:
            sys.exit(__doc__)
